"""Plans week 1, and finds out how good the plan is."""

from contextlib import suppress
from itertools import islice

import numpy as np

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro.containers.evaluation import out_of_sample
from repro.containers.evaluation.final_test import (
    evaluation_scenarios,
    is_unsettled,
    judge,
    scenario_gap,
)
from repro.containers.methods.catalogue import METHODS, choose
from repro.containers.methods.first_week import FirstWeek, plan_first_week
from repro.containers.methods.options import Options, count_arcs, is_enumerable
from repro.containers.model.time_space import splits
from repro.containers.ours.gap_bound import excesses
from repro.containers.problem import Liner
from repro.containers.reporting import messages
from repro.containers.solution import Plan
from repro.containers.two_stage.deadlines import before
from repro.containers.two_stage.stages import Stages
from repro.containers.two_stage.trial import Decisions, Trial
from repro.errors import TimeLimitError
from repro.solution import OPTIMALITY_GAP

__all__ = ["METHODS", "solve"]

# Up to so many arcs the closer limit on the gap takes seconds, so the default gives it.
_BOUNDED_UP_TO_ARCS, _USUAL_GAP_SAMPLES = 5000, 75
_ROUNDING_SCENARIOS = 10
# Containers.
_UNCHANGED_WITHIN = 1e-6


def solve(
    liner: Liner,
    method: str = "auto",
    *,
    time_limit: float | None = None,
    seed: int = 0,
    iterations: int | None = None,
    samples: int | None = None,
    scenarios: int | None = None,
    delta: float = 2.0,
    curvature: float = 1.0,
    tolerance: float | None = None,
    split_slots: bool = False,
    gap: float | None = None,
    slope_change: float | None = None,
    margin: float | None = None,
    gap_samples: int | None = None,
    threads: int = 2,
) -> Plan:
    """Plan week 1, in whole containers. An effort that is not given follows the problem's size.

    Args:
        liner: The ports, services and forecasts.
        method: One of `METHODS`. ``auto`` is ``exact`` for a small problem with few futures,
            ``l-shaped-strong`` for another small one, ``mean-value`` for a large one in which
            nothing is uncertain, and otherwise ``spell-refined``.
        time_limit: Seconds. A first plan is made and judged on two scenarios in any case, which
            can take longer on a large network.
        seed: Decides all scenarios. With the same seed, all methods are judged on the same ones.
        iterations: The most iterations: a scenario each for SPELL, a round of cuts for L-shaped.
            Where sizes share many slots, the first 40 of ``spell-refined`` take four scenarios.
        samples: The scenarios that the L-shaped methods and the extensive form plan for.
        scenarios: The new scenarios on which the plan is judged. A problem with few possible
            futures is judged on all of them instead.
        delta: The distance δ between the breakpoints of ``spell`` and ``spell-non``.
        curvature: The paper's c, for those two and ``shape``.
        tolerance: The older name of both ``gap`` and ``slope_change``.
        split_slots: Give each size a fixed share of every leg. That is a dearer model, but a large
            one solves a few times faster, and its plans are feasible.
        gap: The relative gap at which the L-shaped methods stop, 1e-5 unless given.
        slope_change: ``spell`` and ``spell-non`` stop when their slopes change by less than this
            in 50 iterations. Unless it is given, they run on.
        margin: Judging stops once the objective's margin is this part of it, and the scenarios are
            enough to trust that margin. It is 0.02 unless it or ``scenarios`` is given.
        gap_samples: The scenarios in each of four samples that bound the plan's distance from the
            best. With 0, the posterior bound serves. Unless it is given, it is 75 for ``auto`` on
            a network of up to 5,000 variables with no ``scenarios`` given, and otherwise 0.
        threads: With 2 or more, a large network is judged on two cores. The answer is the same.

    Raises:
        InputError: An option is out of range, or the problem is too large.
        TimeLimitError: The extensive form was not solved in time.
        EngineError: A solver library failed.

    Example:
        >>> from repro import containers
        >>> plan = containers.solve(containers.instances.two_ports())
        >>> plan.tables["moves"][["day", "port", "load"]]
           day   port  load
        0    7  Pusan    35
    """
    validate_request(method, METHODS, time_limit)
    if gap_samples is None and (method, scenarios) == ("auto", None):
        gap_samples = _USUAL_GAP_SAMPLES * (count_arcs(liner) <= _BOUNDED_UP_TO_ARCS)
    options = Options.suiting(
        liner,
        seed=seed,
        iterations=iterations,
        samples=samples,
        scenarios=scenarios,
        delta=delta,
        curvature=curvature,
        tolerance=tolerance,
        gap=gap,
        slope_change=slope_change,
        margin=margin,
        gap_samples=gap_samples,
        threads=threads,
    )
    began, method = perf_counter(), choose(liner, method)
    options.refuse_absurd_effort(method, time_limit)
    stages, deadline = Stages(liner, split_slots), began + (time_limit or np.inf)
    week = plan_first_week(stages, method, options, deadline)
    trial, is_timed_out = judge(stages, week.flows, options, deadline)
    objective, is_split = float(trial.costs.mean()), splits(liner, split_slots)
    is_exact = is_enumerable(liner) and not is_timed_out
    said = [messages.on_horizon(liner), messages.SPLIT * is_split, week.note]

    if is_exact:
        bound = min(max(week.bound or 0.0, float(trial.posterior.mean())), objective)
        excess = objective - bound
        said.insert(0, messages.on_futures(len(trial.costs)))
        if week.bound is not None and excess > OPTIMALITY_GAP * objective:
            said.append(messages.UNPROVEN)
        said.append(messages.on_later_fractions(liner))
    else:
        found = _excesses(stages, week.flows, options, deadline)
        # No cost is negative, so no plan saves more than all of this one's.
        excess = min(out_of_sample.upper_limit(found or trial.costs - trial.posterior), objective)
        is_timed_out |= bool(options.gap_samples) and not found
        width = out_of_sample.margin(trial.costs)
        falls_short = 0 < options.margin * objective < width
        said[:0] = [
            messages.on_sample(len(trial.costs), width, falls_short),
            messages.on_gap(excess / (objective or 1.0), is_posterior=not found, is_split=is_split),
            messages.SKEWED * is_unsettled(trial.costs, None if found else trial.posterior),
        ]
    loss = _lost_by_rounding(stages, week, trial, options, deadline)
    said += [messages.on_rounding(loss or 0.0, objective), messages.OUT_OF_TIME * is_timed_out]

    first = stages.first
    load, unload, lease = (part[0] for part in Decisions.of(first, week.flows))
    return Plan(
        objective=objective,
        bound=bound if is_exact and not is_split else None,
        method=method,
        seconds=perf_counter() - began,
        message=" ".join(dict.fromkeys(filter(None, said))),
        load=load,
        unload=unload,
        lease=lease,
        costs=trial.costs,
        posterior=trial.posterior,
        excess_limit=excess,
        rounding_cost=loss,
        _liner=liner,
        _is_exact=is_exact,
        _is_split=is_split,
        _first_week_cost=float((first.cost * week.flows).sum()),
        _aboard=week.flows[:, first.legs],
        _closing_stock=week.flows[:, first.arcs["hold"][0, -lease.shape[-1] :]],
        _later_leases=trial.leases,
        _later_unloads=trial.unloads,
        _witness=trial.witness,
    )


def _excesses(stages: Stages, flows: Floats, options: Options, deadline: float) -> list[float]:
    """The plan's excess cost in a few fresh samples, unless they are not wanted or time is short.

    Args:
        stages: The two-stage model.
        flows: Those of week 1, by size and arc.
        options: Gives the seed, and the size ``gap_samples`` of each sample.
        deadline: The `perf_counter` time at which to give up.
    """
    with suppress(TimeLimitError):
        if options.gap_samples:
            return list(excesses(stages, flows, options.seed, options.gap_samples, deadline))
    return []


def _lost_by_rounding(
    stages: Stages, week: FirstWeek, trial: Trial, options: Options, deadline: float
) -> float | None:
    """The mean over the first scenarios of the trial, or None if there is no time for them.

    Args:
        stages: The two-stage model.
        week: The plan, before and after rounding.
        trial: The costs of the rounded plan.
        options: Those with which the trial was made, so that its scenarios can be drawn again.
        deadline: The `perf_counter` time at which to give up.
    """
    if np.abs(week.flows - week.unrounded).max() < _UNCHANGED_WITHIN:
        return 0.0
    costs = trial.costs[: max(_ROUNDING_SCENARIOS, len(trial.costs) // 4)]
    sample = before(deadline, islice(evaluation_scenarios(stages.liner, options)[0], len(costs)))
    with suppress(TimeLimitError):
        unrounded = out_of_sample.costs_of(
            stages, [week.unrounded], sample, scenario_gap(stages.liner)
        )
        return float((costs - unrounded).mean())
    return None
