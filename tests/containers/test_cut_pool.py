"""The pool of cuts gives the optimum of the master problem with all of them."""

import numpy as np
import pytest

from repro.containers import instances
from repro.containers.published.myopic import myopic
from repro.containers.two_stage.cut_pool import CutPool
from repro.containers.two_stage.cuts import Cuts
from repro.containers.two_stage.stages import Stages


def test_the_pool_agrees_with_the_whole_master_while_cuts_leave_and_return():
    stages, random = Stages(instances.synthetic("P1")), np.random.default_rng(0)
    centre = myopic(stages).state + 50

    def parabola(state):
        return [(1e3 + ((state - centre) ** 2).sum(), 2 * (state - centre))]

    whole, pool = Cuts(stages, parabola, 1), CutPool(stages, parabola, pooled_from=0)
    whole.keep_near(centre, 50)
    pool.keep_near(centre, 50)
    rows = []
    for _ in range(500):
        *_, estimate = pool.minimise()
        assert estimate == pytest.approx(whole.minimise()[2], rel=1e-8)
        rows.append(pool.model.shape[0])
        near = centre + random.uniform(-50, 50, len(centre))
        # Changing costs move the optimum back to where discarded cuts bind.
        stages.cost[stages.state_columns] = random.uniform(-700, 0, len(centre))
        for cuts in (whole, pool):
            cuts.add_at(near)
            cuts.model.set_costs(np.arange(len(stages.cost)), stages.cost)
    assert np.diff(rows).min() < -100
    assert np.diff(rows).max() > 1
