"""The claims of §6.1: the five-group example."""

from collections.abc import Iterable
from dataclasses import replace

from repro import maintenance
from repro._support.arrays import Floats
from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Printed,
    Proof,
    Weight,
    claim,
    digits,
    holds,
    published,
)
from repro.maintenance.cost_curve.batch import curve_of, pack_fleets
from repro.maintenance.cost_curve.curve import cost_at
from repro.maintenance.cost_curve.formulas import best_multipliers
from repro.maintenance.cost_curve.relaxation import (
    common_cycle,
    relaxed_cost_at,
)
from repro.maintenance.published.search_range import equation_19, search_limits, upper_crossing
from repro.maintenance.searching.dispatch import DEFAULT_GAP
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED
from repro.papers.maintenance.example import five_groups, printed_start, search_as_printed
from repro.papers.maintenance.fits import FROM_LOWER_END, SLIP
from repro.papers.maintenance.slip import VARIANTS, relaxed_periods

_FROM_PRINTED = "We start from the period that the thesis prints for the relaxation."
_FROM_PRINTED_RANGE = "We start from the printed period of the relaxation, and the printed range."
_WHICH_START = (
    "Did your program start Huang and Yao's search from the cost at the lower end of the range, as "
    "§6.1 says, or from v(FP), like the improved search?"
)


def _text(name: str) -> Printed:
    return published("maintenance", "text")[name]


def _same_multipliers(name: str, found: Iterable[float]) -> Cell:
    ours = ", ".join(f"{multiplier:g}" for multiplier in found)
    return holds(_text(name), ours, ours == _text(name).text)


def optimum_cells(fleet: maintenance.Fleet, schedule: maintenance.Schedule) -> list[Cell]:
    """A schedule, beside the printed optimum."""
    constant = fleet.coefficients[2].sum()
    return [
        digits(_text("optimal period"), schedule.period),
        _same_multipliers("optimal multipliers", schedule.multiplier),
        digits(_text("optimal cost without u"), schedule.objective - constant),
        digits(_text("constant u"), constant),
        digits(_text("optimal cost Z"), schedule.objective),
    ]


@claim("§6.1", "The example's cheapest schedule has the printed period, multipliers and cost.")
def optimum(_: Evidence) -> Finding:
    fleet = five_groups()
    found, exact = maintenance.solve(fleet, IMPROVED), maintenance.solve(fleet)
    cells = optimum_cells(fleet, found)
    again = replace(_text("optimal cost Z"), row="optimal cost Z, by an exact search")
    cells.append(digits(again, exact.objective))
    note = (
        "We solve the example by the thesis's improved search. In the last comparison we solve "
        "it again by an exact search, which shows that this is the optimum and not only a good "
        "answer."
    )
    given = [*published("maintenance", "table-1"), _text("set-up cost S")]
    return Finding(cells, note, given=given)


@claim("§6.1", "The example's relaxation is least at the period 12.5349, where it costs 2,020.66.")
def relaxation(_: Evidence) -> Finding:
    curve = curve_of(five_groups())
    period = equation_19(curve)
    least, theirs = relaxed_cost_at(curve, period), relaxed_cost_at(curve, printed_start())
    proof = Proof(
        least < theirs - _text("cost of the relaxation v(R)").unit,
        f"Equation 19 gives the period {period:.4f}. The relaxation costs {least:,.2f} there and "
        f"{theirs:,.2f} at the printed period, which is therefore not its minimum.",
        "The example's optimum does not change, as the improved search also finds it from the "
        "right period. If the cause is the slip that we infer, it also changes the steps in "
        "Tables 3 and 4, but the improved search takes fewer steps with the slip or without it.",
        Weight.NUMBER,
    )
    cells = [
        digits(_text("period of the relaxation"), period),
        digits(_text("cost of the relaxation v(R)"), least),
    ]
    note = (
        "The relaxation lets the multipliers be fractions. We find its minimum by the thesis's "
        "own Lemma 2, from the data of Table 1."
    )
    return Finding(cells, note, proof=proof)


@claim(
    "§6.1",
    "A program for equation 19 that does not clear its two sums before using them again "
    "gives the printed period and cost of the relaxation.",
    own=True,
)
def relaxation_slip(_: Evidence) -> Finding:
    fleet = five_groups()
    (period,) = relaxed_periods(pack_fleets([fleet])[0], SLIP.use())
    cells = [
        digits(_text("period of the relaxation"), period),
        digits(_text("cost of the relaxation v(R)"), relaxed_cost_at(curve_of(fleet), period)),
    ]
    note = (
        f"We tried {len(VARIANTS)} ways to compute equation 19, and only this one gives the "
        "printed period. It is an inference, as we have not seen the original program. Tables 3 "
        "and 4 test it on results that played no part in finding it."
    )
    question = (
        "Did your program keep the two sums from the search for i* in Lemma 2, and add the sums "
        "of equation 19 to them?"
    )
    return Finding(cells, note, question=question)


@claim(
    "§6.1",
    "At the period printed for the relaxation, the first schedule costs 0.7028% more than the "
    "relaxation. That is more than the tolerance, so a search is needed.",
)
def feasible_schedule(_: Evidence) -> Finding:
    curve, period = curve_of(five_groups()), printed_start()
    feasible, relaxed = cost_at(curve, period), relaxed_cost_at(curve, period)
    cells = [
        digits(_text("longest own cycle"), curve.own_cycle_squared.max() ** 0.5),
        _same_multipliers("multipliers at that period", best_multipliers(curve, period)),
        digits(_text("feasible cost v(FP)"), feasible),
        digits(_text("gap between the two costs"), 100 * (feasible / relaxed - 1)),
    ]
    return Finding(cells, _FROM_PRINTED, given=[_text("allowance ε")])


@claim("§6.1", "The lower end of the example's search range is 9.8418.")
def range_ends(_: Evidence) -> Finding:
    curve, printed = curve_of(five_groups()), _text("lower end")
    level, low, high = cost_at(curve, printed_start()), 0.0, printed_start()
    while abs(excess := relaxed_cost_at(curve, (low + high) / 2) - level) > DEFAULT_GAP * level:
        low, high = ((low + high) / 2, high) if excess > 0 else (low, (low + high) / 2)
    exact, rough = (
        digits(printed, search_limits(curve, level)[0]),
        digits(printed, (low + high) / 2),
    )
    choices = [
        Choice("a bisection that runs to full precision", [exact]),
        Choice("a bisection from zero that stops once the cost is within ε of v(FP)", [rough]),
    ]
    note = (
        f"{_FROM_PRINTED} The lower end is where the relaxation costs v(FP). The thesis finds it "
        "by bisection, but does not say when that stops, and the last digit depends on it. The "
        "difference changes no other result."
    )
    question = "From which interval did your bisection for the range start, and when did it stop?"
    return Finding([exact], note, choices=choices, question=question)


@claim("§6.1", "The example's common cycle is 14.9888.")
def all_together(_: Evidence) -> Finding:
    period = common_cycle(curve_of(five_groups()))
    note = "The common cycle is the best period if every group comes in every period."
    return Finding([digits(_text("common cycle"), period)], note)


@claim("§6.1", "The relaxation costs v(FP) again at 14.9888, the upper end of the search range.")
def upper_end(_: Evidence) -> Finding:
    curve, printed = curve_of(five_groups()), _text("upper end")
    level = cost_at(curve, printed_start())
    high, there = upper_crossing(curve, level), relaxed_cost_at(curve, printed.value)
    proof = Proof(
        there < level - _text("feasible cost v(FP)").unit,
        f"At the printed upper end the relaxation costs {there:,.2f}, and v(FP) is {level:,.2f}. "
        f"The relaxation does not reach v(FP) until the period {high:.4f}.",
        "No optimum changes. As the thesis notes, its value equals the common cycle, which is a "
        "valid upper end and here a tighter one. But a search that stops there takes fewer "
        "steps than the text describes, and the printed steps are those of the shorter range.",
        Weight.NUMBER,
    )
    note = f"{_FROM_PRINTED} We then find the upper end as Lemma 4 defines it."
    return Finding([digits(printed, high)], note, proof=proof)


@claim(
    "§6.1",
    "The first step leads to the period 9.8444, where the cost is lower than at the lower end of "
    "the range.",
)
def first_step(_: Evidence) -> Finding:
    curve, low = curve_of(five_groups()), _text("lower end").value
    allowance = DEFAULT_GAP * relaxed_cost_at(curve, printed_start())
    period = low + allowance / (curve.setup / low**2 + curve.wear.sum())
    cells = [
        digits(_text("cost at the lower end"), cost_at(curve, low)),
        digits(_text("first step"), period),
        digits(_text("cost at the first step"), cost_at(curve, period)),
    ]
    note = (
        "We start from the printed lower end. The thesis gives its tolerance ε as 0.01%, but a "
        f"step needs it as a cost, so we take 0.01% of v(R), which is {allowance:.3f}."
    )
    return Finding(cells, note)


def improved_cells(trace: Floats, steps: int) -> list[Cell]:
    """A run of the improved search, beside the printed one."""
    return [
        *map(digits, map(_text, ("first step", "second step", "third step")), trace[:, 0]),
        digits(_text("steps to the optimum"), int(trace[:, 1].argmin()) + 1),
        digits(_text("steps in all"), steps),
    ]


def dynamic_cells(trace: Floats, steps: int) -> list[Cell]:
    """A run of the dynamic search, beside the printed one."""
    best = int(trace[:, 1].argmin())
    return [
        digits(_text("dynamic search: best period"), trace[best, 0]),
        digits(_text("dynamic search: steps to it"), best + 1),
        digits(_text("dynamic search: steps in all"), steps),
    ]


@claim(
    "§6.1, Figure 15",
    "From the printed start and range, the improved search reaches the example's optimum in three "
    "steps, and ends after 74.",
)
def improved_search(_: Evidence) -> Finding:
    note = f"{_FROM_PRINTED_RANGE} As §5.4 does, we count the last step, which leaves the range."
    return Finding(improved_cells(*search_as_printed(IMPROVED)), note)


@claim(
    "§6.1",
    "Huang and Yao's dynamic search, starting with the cost at the lower end as its best "
    "cost, finds its best period in 85 steps and ends after 157.",
)
def dynamic_search(_: Evidence) -> Finding:
    note = (
        f"{_FROM_PRINTED_RANGE} With the start that §6.1 describes, the search takes about four "
        "times the printed steps. We know Huang and Yao's method only from the thesis, so we "
        "cannot prove the printed steps wrong."
    )
    cells = dynamic_cells(*search_as_printed(DYNAMIC, from_lower_end=True))
    return Finding(cells, note, question=_WHICH_START)


@claim(
    "§6.1",
    "The dynamic search gives the printed period and steps if it starts with v(FP) as its "
    "best cost.",
    own=True,
)
def dynamic_search_fitted(_: Evidence) -> Finding:
    note = (
        "We chose this start because it gives the printed steps, and Tables 3 and 4 test it. It "
        "is the improved search's own start, so the thesis's comparison seems to be fairer to "
        "the older search than its text says."
    )
    cells = dynamic_cells(*search_as_printed(DYNAMIC, FROM_LOWER_END.use()))
    return Finding(cells, note, question=_WHICH_START)
