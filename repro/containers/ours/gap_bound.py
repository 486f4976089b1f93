"""How much dearer a plan may be than the best one: a statistical bound.

A plan that is fitted to a sample looks better on it than the best plan does, on average. So any
plan's excess over the optimum of a fresh sample overstates its true excess, and the mean of a few
such samples gives a confidence limit. This is the method of Mak, Morton and Wood, "Monte Carlo
Bounding Techniques for Determining Solution Quality in Stochastic Programs" (1999). The posterior
bound is the same with samples of one scenario. Larger ones bring the limit down towards the truth.
"""

from collections.abc import Iterator, Sequence
from itertools import islice

import numpy as np

from repro._support.arrays import Floats
from repro.containers.evaluation import out_of_sample
from repro.containers.model import scenarios
from repro.containers.model.scenarios import Scenario
from repro.containers.ours.refined_spell import spreads
from repro.containers.ours.strong_l_shaped import many_cuts, strong_l_shaped
from repro.containers.two_stage.cuts import tangents_of
from repro.containers.two_stage.deadlines import before
from repro.containers.two_stage.stages import Stages

REPLICATIONS = 4
# A sample's optimum is only bounded from below, so stopping early widens the limit, and no more.
_CLOSE_ENOUGH, _MOST_ROUNDS = 2e-4, 40


def excesses(
    stages: Stages, flows: Floats, seed: int, samples: int, deadline: float = np.inf
) -> Iterator[float]:
    """For each of a few fresh samples, the most that any plan saves on it.

    Args:
        stages: The two-stage model.
        flows: Those of week 1 in the plan, by size and arc.
        seed: Decides the samples.
        samples: The scenarios in each.
        deadline: The `perf_counter` time at which it raises `TimeLimitError`.
    """
    stream = before(deadline, scenarios.draw(stages.liner, seed, scenarios.BOUNDING))
    for _ in range(REPLICATIONS):
        sample = list(islice(stream, samples))
        cost = out_of_sample.costs_of(stages, [flows], before(deadline, sample)).mean()
        yield max(cost - least_cost(stages, sample, flows, deadline), 0.0)


def least_cost(stages: Stages, sample: Sequence[Scenario], near: Floats, deadline: float) -> float:
    """A lower bound on the mean cost of any plan over a sample, by cuts around some flows.

    Args:
        stages: The two-stage model.
        sample: The scenarios, which are equally likely.
        near: The flows of week 1 from which the search starts, by size and arc.
        deadline: The `perf_counter` time at which it raises `TimeLimitError`.
    """
    cuts = many_cuts(stages, tangents_of(stages, sample, deadline), len(sample))
    state = near.ravel()[stages.state_columns]
    search = strong_l_shaped(cuts, state, spreads(stages, sample), _CLOSE_ENOUGH)
    for _ in islice(search, _MOST_ROUNDS):
        pass
    # Only without a box is the least of the cuts a bound.
    cuts.keep_near(state, np.inf)
    return cuts.minimise()[2]
