"""The scenarios on which anyone's plan is priced, and a lower bound on what it can cost in them.

`solve` goes on evaluating until its own plan's cost is precise, so its sample depends on that plan.
Plans from several methods must all meet one sample. So here the number of scenarios depends only
on the problem, and is never less than the fewest that `solve` would accept.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np

from repro._support.arrays import Floats
from repro.containers.evaluation.final_test import least_scenarios, scenario_gap
from repro.containers.methods.options import count_arcs, is_enumerable
from repro.containers.model import scenarios
from repro.containers.model.scenarios import Scenario
from repro.containers.ours.gap_bound import least_cost
from repro.containers.problem import Liner
from repro.containers.two_stage.stages import Stages
from repro.errors import TimeLimitError

# The methods draw from the streams 0 to 3. NumPy joins a seed and a stream into one list of 32-bit
# words, so a very large seed could reproduce stream 4. No seed can reproduce this one.
_PRICING = 4 << 64
# The scenarios have about so many variables in all, unless that makes them too many or too few.
_ARCS_PRICED, _MOST_SCENARIOS = 1_000_000, 1000
# On a larger network, the best plan for a whole sample takes minutes to find.
_OPTIMISED_UP_TO_ARCS = 5000


def count_scenarios(liner: Liner) -> int:
    if is_enumerable(liner):
        return int(scenarios.count_futures(liner))
    return max(min(_ARCS_PRICED // count_arcs(liner), _MOST_SCENARIOS), least_scenarios(liner))


def common_scenarios(liner: Liner, seed: int) -> Iterator[Scenario]:
    """Every possible future if they are few, and otherwise a sample that no method draws."""
    if is_enumerable(liner):
        return scenarios.futures(liner)
    return islice(scenarios.draw(liner, seed, _PRICING), count_scenarios(liner))


def later_costs(liner: Liner, stock: Floats, carried: Floats, seed: int) -> Floats:
    """The least cost of the weeks after the first, in each of the common scenarios.

    Args:
        liner: The problem.
        stock: The containers in port when week 1 ends, by size and port.
        carried: Those with which each call of week 1 is left, by size and call.
        seed: Decides the scenarios.
    """
    stages, gap = Stages(liner), scenario_gap(liner)
    first, flows = stages.first, np.zeros(stages.first.cost.shape)
    flows[:, first.arcs["hold"][0, -stock.shape[1] :]], flows[:, first.legs] = stock, carried
    state = flows.ravel()[stages.state_columns]
    cases = map(stages.second.case, common_scenarios(liner, seed))
    return np.array([stages.continuation(case, state, gap).cost for case in cases])


def lower_bound(liner: Liner, near: Floats, seed: int, deadline: float) -> tuple[float, bool]:
    """A mean cost over the common scenarios that no plan can undercut, even one that knows them.

    It also says whether that is only the posterior bound, in which each scenario has its own plan.
    Otherwise one plan must serve them all, which gives a much closer bound.

    Args:
        liner: The problem.
        near: A good plan, from which the search starts: its flows of week 1, by size and arc.
        seed: Decides the scenarios.
        deadline: The `perf_counter` time at which it settles for the posterior bound.
    """
    stages, sample, gap = Stages(liner), list(common_scenarios(liner, seed)), scenario_gap(liner)
    posterior = float(np.mean([stages.hindsight(scenario, gap)[0] for scenario in sample]))
    if len(sample) > 1 and count_arcs(liner) <= _OPTIMISED_UP_TO_ARCS:
        with suppress(TimeLimitError):
            if (optimised := least_cost(stages, sample, near, deadline)) > posterior:
                return float(optimised), False
    return posterior, True
