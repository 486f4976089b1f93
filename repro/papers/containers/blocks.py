"""Solves the sample of an L-shaped method in blocks, which a Dask cluster takes side by side."""

from functools import partial
from itertools import chain, islice

from repro._support.arrays import Floats
from repro.containers import Liner
from repro.containers.methods.options import Options
from repro.containers.model import scenarios
from repro.containers.two_stage.stages import Stages
from repro.errors import InputError
from repro.runner.spreading import spread


class InBlocks:
    """As `cuts.tangents_of`, but in blocks of scenarios.

    Each block starts cold, so a cut is the same wherever its blocks were solved.

    Args:
        stages: The two-stage model.
        options: Gives the seed and the size of the sample.
        block: The scenarios in each block.

    Attributes:
        seconds: The processor time spent on other workers so far.
    """

    def __init__(self, stages: Stages, options: Options, block: int) -> None:
        if block < 1:
            raise InputError(f"block must be a positive number of scenarios, or 0, not {block}")
        self._solve = partial(_solve_block, stages.liner, stages.split, options.seed)
        firsts = range(0, options.samples, block)
        self._blocks = [(first, min(first + block, options.samples)) for first in firsts]
        self.seconds = 0.0

    def __call__(self, state: Floats) -> list[tuple[float, Floats]]:
        blocks, seconds = spread(partial(self._solve, state), self._blocks)
        self.seconds += seconds
        return list(chain(*blocks))


def _solve_block(
    liner: Liner, split: bool, seed: int, state: Floats, block: tuple[int, int]
) -> list[tuple[float, Floats]]:
    """Q and its subgradient in each scenario of a block.

    Args:
        liner: The problem.
        split: Whether each size has a fixed share of the slots.
        seed: Decides the sample.
        state: Where the cut is taken.
        block: The number of its first scenario, and of the one after its last.
    """
    stages, sample = Stages(liner, split), scenarios.draw(liner, seed, scenarios.LEARNING)
    return [stages.recourse(stages.second.case(each), state) for each in islice(sample, *block)]
