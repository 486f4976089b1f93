"""``repro check``."""

from dataclasses import dataclass
from math import isfinite
from pathlib import Path

from repro._support.options import validate_time_limit
from repro._support.progress import progress
from repro._support.readable import counted, readable
from repro.cli.assignments import split_assignments
from repro.cli.terminal import show, show_json, tell
from repro.papers.testbed import Reference, load_testbed
from repro.racing.standings import REFERENCE_SECONDS, Standing, checked, excess, reference_for
from repro.report import DEFAULT_TOLERANCE, Report, valid_tolerance
from repro.runner.experiment import DEFAULT_SEED

_VIOLATIONS_SHOWN = 200
_DIGITS = 10


@dataclass(frozen=True)
class Request:
    topic: str
    problem: Path
    answer: Path
    tolerance: float | None
    changes: list[str]
    time_limit: float | None


def check_answer(request: Request, as_json: bool) -> bool:
    """Report on an answer, and say whether it is feasible."""
    testbed, tolerance = load_testbed(request.topic), valid_tolerance(request.tolerance)
    validate_time_limit(request.time_limit)
    problem = testbed.package.read(request.problem, **split_assignments(request.changes))
    with progress("checking, and solving for a bound", None):
        report, needs_tolerance = checked(testbed, problem, request.answer, tolerance, DEFAULT_SEED)
        limit = request.time_limit or REFERENCE_SECONDS
        ours = reference_for(testbed, problem, limit, DEFAULT_SEED)
    standing = Standing(report.objective, needs_tolerance, ours) if report else None
    notes = [*report.notes, *(standing.caveats if standing else ())]
    notes += [f"Of our own answer and bound: {ours.note}"] * bool(ours.note)
    if as_json:
        show_json(_as_object(report, ours, standing) | {"tolerance": tolerance, "notes": notes})
        for note in notes:  # A program may read only the numbers, but its user should know.
            tell(f"note: {note}")
    else:
        _show_verdict(report, standing, tolerance)
        _show_costs(report, ours, standing)
        for note in notes:
            show(note)
    return bool(report)


def _as_object(report: Report, ours: Reference, standing: Standing | None) -> dict[str, object]:
    """What ``--json`` prints.

    Args:
        report: The checker's.
        ours: Our answer and bound.
        standing: That of the answer, if it is feasible.
    """

    def number(value: float | None) -> float | None:
        return float(value) if value is not None and isfinite(value) else None

    return {
        "feasible": bool(report),
        "status": standing.status if standing else "rejected",
        "objective": number(report.objective),
        "margin": number(report.margin),
        "violations": list(report.violations),
        "bound": number(ours.bound),
        "statistical_bound": bool(ours.is_statistical),
        "gap": number(standing.gap) if standing else None,
        "ours": number(ours.objective),
        "gap_to_ours": number(excess(report.objective, ours.objective)) if standing else None,
    }


def _show_verdict(report: Report, standing: Standing | None, tolerance: float) -> None:
    """Whether the answer is feasible, and if not, why.

    Args:
        report: The checker's.
        standing: That of the answer, if it is feasible.
        tolerance: That of the check.
    """
    within = f"to a relative tolerance of {tolerance:g}"
    if standing:
        what = "feasible and optimal" if standing.status == "optimal" else "feasible"
        show(f"The answer is {what}. Every condition holds, {within}.")
        return
    count = len(report.violations)
    show(f"The answer is not feasible. It violates {counted(count, 'condition')}, {within}:")
    for violation in report.violations[:_VIOLATIONS_SHOWN]:
        show(f"  {violation}")
    if count > _VIOLATIONS_SHOWN:
        show(f"  ... and {count - _VIOLATIONS_SHOWN:,} more, which --json lists")
    if tolerance <= DEFAULT_TOLERANCE:
        show("If its figures were rounded, allow for that with --tolerance.")


def _show_costs(report: Report, ours: Reference, standing: Standing | None) -> None:
    """The recomputed cost beside ours and the bound. Only a feasible answer has a gap.

    Args:
        report: The checker's.
        ours: Our answer and bound.
        standing: That of the answer, if it is feasible.
    """
    if isfinite(report.objective):
        cost = readable(report.objective, _DIGITS)
        if report.margin is not None:
            cost = f"{readable(report.objective)} ± {readable(report.margin, 2)} (95% confidence)"
        show(f"Its cost, recomputed from its decisions, is {cost}.")
    digits = 5 if ours.is_statistical else _DIGITS
    if isfinite(ours.objective):
        share = excess(report.objective, ours.objective) if standing else None
        show(f"Our best answer costs {readable(ours.objective, digits)}.{_compared(share)}")
    if ours.bound is not None:
        kind = "statistical" if ours.is_statistical else "proven"
        gap = f" The gap to it is {_percentage(standing.gap or 0)}." if standing else ""
        show(f"Our {kind} lower bound is {readable(ours.bound, digits)}.{gap}")


def _compared(share: float | None) -> str:
    if share is None:
        return ""
    return f" The gap to it is {_percentage(share)}{', so this one is cheaper' * (share < -1e-9)}."


def _percentage(share: float) -> str:
    return f"{readable(round(100 * share, 7), 3)}%"
