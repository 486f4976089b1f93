"""Every method by name, as a sequence of ever better states."""

from collections.abc import Iterator
from itertools import islice
from math import inf

from repro.containers.methods.options import (
    SMALL_ARCS,
    Options,
    count_arcs,
    is_enumerable,
    most_futures,
)
from repro.containers.model import scenarios
from repro.containers.ours.refined_spell import refined_spell, spreads
from repro.containers.ours.strong_l_shaped import many_cuts, strong_l_shaped
from repro.containers.peers.extensive_form import extensive_form
from repro.containers.problem import Liner
from repro.containers.published.figure_3_spell import spell
from repro.containers.published.l_shaped import l_shaped
from repro.containers.published.myopic import myopic
from repro.containers.published.shape import shape
from repro.containers.recourse.pricing import CLOSE, EXACT
from repro.containers.two_stage.cuts import Tangents, tangents_of
from repro.containers.two_stage.deadlines import before
from repro.containers.two_stage.stages import Iterate, Stages
from repro.errors import InputError

METHODS = (
    "auto",
    "exact",
    "spell-refined",
    "spell",
    "spell-non",
    "shape",
    "l-shaped-strong",
    "l-shaped",
    "extensive",
    "mean-value",
    "myopic",
)
# These hold their whole sample at once.
SAMPLED = ("l-shaped-strong", "l-shaped", "extensive")
ONE_STEP = ("extensive", "mean-value", "myopic")
MOST_ARCS_HELD = {"extensive": 5_000_000, "l-shaped": 500_000_000, "l-shaped-strong": 500_000_000}
# The mean-value plan is for the mean of so many scenarios.
MEAN_OF = 100
# The variables of all futures, up to which a proof takes no more than a few seconds.
_EXACT_ARCS = 30_000


def choose(liner: Liner, method: str) -> str:
    """A proof where the futures are few. Otherwise cuts win while the state is small."""
    if method != "auto":
        return method
    if is_enumerable(liner) and scenarios.count_futures(liner) * count_arcs(liner) <= _EXACT_ARCS:
        return "exact"
    if scenarios.is_certain(liner):
        return "mean-value"
    return "l-shaped-strong" if count_arcs(liner) <= SMALL_ARCS else "spell-refined"


def all_futures(liner: Liner) -> list[scenarios.Scenario]:
    if not is_enumerable(liner):
        raise InputError(
            "exact needs a problem with no variation, or a history with at most "
            f"{most_futures(liner):,} sequences of past weeks; use auto"
        )
    return list(scenarios.futures(liner))


def learn(
    stages: Stages,
    method: str,
    options: Options,
    deadline: float = inf,
    tangents: Tangents | None = None,
) -> Iterator[Iterate]:
    """The state after each iteration.

    Args:
        stages: The two-stage model.
        method: One of `METHODS`, other than ``auto`` and ``exact``.
        options: Its seed, effort and settings.
        deadline: A `perf_counter` time. The methods of `SAMPLED` have long iterations, and raise
            `TimeLimitError` within one. The caller stops the others between two.
        tangents: Solves the sample of an L-shaped method, if that is to happen elsewhere.
    """
    is_held = method in SAMPLED and tangents is None
    if is_held and options.samples * stages.second.cost.size > MOST_ARCS_HELD[method]:
        most = MOST_ARCS_HELD[method] // stages.second.cost.size
        raise InputError(f"{method} can hold at most {most:,} samples of this problem")
    return islice(_iterates(stages, method, options, deadline, tangents), options.iterations)


def _iterates(
    stages: Stages, method: str, options: Options, deadline: float, tangents: Tangents | None
) -> Iterator[Iterate]:
    """Draw a method's sample, find its start, and set it going.

    Args:
        stages: The two-stage model.
        method: Its name.
        options: Its seed, effort and settings.
        deadline: A `perf_counter` time, as for `learn`.
        tangents: Solves the sample of an L-shaped method, or None to solve it here.
    """

    def stream() -> Iterator[scenarios.Scenario]:
        return scenarios.draw(stages.liner, options.seed, scenarios.LEARNING)

    if method == "myopic":
        return iter([myopic(stages)])
    if method in SAMPLED and scenarios.count_futures(stages.liner) <= options.samples:
        sample = list(before(deadline, scenarios.futures(stages.liner)))
    elif method in SAMPLED:
        sample = list(before(deadline, islice(stream(), options.samples)))
    else:
        sample = list(islice(stream(), MEAN_OF))
    if method == "extensive":
        return iter([extensive_form(stages, sample, deadline)[1]])
    gap = EXACT if scenarios.is_certain(stages.liner) else CLOSE
    _, start = stages.hindsight(scenarios.mean_of(sample), gap)
    if method == "mean-value":
        return iter([start])
    if method.startswith("l-shaped"):
        tangents = tangents or tangents_of(stages, sample, deadline)
        if method == "l-shaped":
            return l_shaped(stages, tangents, start.state, options.gap)
        cuts = many_cuts(stages, tangents, len(sample))
        return strong_l_shaped(cuts, start.state, spreads(stages, sample), options.gap)
    if method == "spell-refined":
        return refined_spell(stages, stream(), start.state, spreads(stages, sample))
    if method == "shape":
        return shape(stages, stream(), start.state, options.curvature)
    settings = options.curvature, options.delta, options.slope_change
    return spell(stages, stream(), start.state, *settings, method == "spell", deadline)
