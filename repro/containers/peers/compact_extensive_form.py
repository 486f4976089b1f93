"""The extensive form as HiGHS solves it fastest, for the benchmark.

It has the optimum of `extensive_form`, and differs from it in three ways. Each scenario's copy of
the later weeks leaves out the days on which a port has no call, as our own methods do. Where the
sizes do not compete for slots, a leg's capacity is a bound and needs no row. And the objective is
the sum over the scenarios instead of the mean, so that no cost becomes tiny.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import sparse

from repro.containers.model.contraction import Contracted
from repro.containers.model.scenarios import Scenario
from repro.containers.two_stage.stages import Iterate, Stages
from repro.engines.highs import Model
from repro.errors import EngineError


def compact_extensive_form(
    stages: Stages, sample: Sequence[Scenario], **options: Any
) -> tuple[float, Iterate]:
    """The least mean cost over the sample, in fractional containers, and its state.

    Args:
        stages: The two-stage model.
        sample: The scenarios, which are equally likely.
        options: HiGHS's own.
    """
    first, later, count = stages.first, Contracted(stages.second), len(sample)
    cases = [later.case(stages.second.case(scenario)) for scenario in sample]
    sizes = np.arange(len(later.teu))[:, None]
    kept_nodes = (sizes * stages.second.outside + later.nodes[:-1]).ravel()
    rows = later.matrix.shape[0] if later.is_shared else len(kept_nodes)
    entry = stages.entry_of[kept_nodes]
    entry.resize((rows, entry.shape[1]))

    entering = sparse.kron(np.ones((count, 1)), -entry @ stages.state_of, "coo")
    copies = sparse.kron(sparse.eye_array(count), later.matrix[:rows], "coo")
    bounds = [np.array(later.row_bounds(case))[:, :rows] for case in cases]
    row_lower, row_upper = np.hstack([first.row_bounds(stages.known), *bounds])
    answer = Model(
        np.append(count * stages.cost, np.tile(later.cost.ravel(), count)),
        sparse.block_array([[first.matrix, None], [entering, copies]]),
        row_lower,
        row_upper,
        upper=np.concatenate([first.upper(stages.known), *map(later.upper, cases)]),
        **options,
    ).solve()
    if answer.status != "optimal":
        raise EngineError(f"HiGHS ended as {answer.status} on the extensive form")

    cost = (answer.objective + sum(case.fixed_cost for case in cases)) / count
    duals = answer.row_duals[first.matrix.shape[0] :].reshape(count, rows).mean(axis=0)
    # A first-order method may end a little below a bound of zero.
    return cost, Iterate(np.maximum(answer.values[stages.state_columns], 0.0), entry.T @ duals)
