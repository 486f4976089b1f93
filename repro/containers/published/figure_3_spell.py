"""SPELL, as in Figure 3 of the paper.

The paper is Zhou, Zhuo, Chen and Tao, "A New Separable Piecewise Linear Learning Algorithm for the
Stochastic Empty Container Repositioning Problem" (2020). The expected Q is replaced by Q⁰(s) + l·s,
where l is the tilt. Each iteration solves one scenario for a subgradient g, and moves the slope of
the approximation at the current state a step 1/k towards g.

Where the paper is silent or its parts disagree, we do as follows.

- k counts from 1, since the step 1/k is undefined at 0.
- Each argmin and the projection include the cost c₁ of week 1. Equation 19 does, and Figure 3 does
  not. The projection descends, as in Step 6, although equation 26 has a plus sign in our copy.
- The slope at a breakpoint is that of the segment above it. See ``either_side``.
- Each projection draws a new scenario and subgradient, because k rises in Step 6 too. The appendix
  instead holds the subgradient of Step 3 for the whole pass. See ``holds_subgradient``.
- Step 7 is off unless ``slope_change`` is given, as the paper gives neither M nor the threshold,
  and its tables fix the number of iterations.
"""

from collections import deque
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro._support.clock import perf_counter
from repro.containers.model.scenarios import Scenario
from repro.containers.two_stage.separable import Parabolas
from repro.containers.two_stage.stages import Iterate, Stages
from repro.engines.highs import Model
from repro.errors import EngineError

# The paper's M: the number of iterations that Step 7 looks back on.
_STOPPING_WINDOW = 50
_PROJECTION_STEPS = 20_000
# The plan has moved if some flow has changed by more containers than this.
_LEAST_MOVE = 1e-7


def spell(
    stages: Stages,
    scenarios: Iterator[Scenario],
    centre: Floats,
    curvature: float,
    delta: float,
    slope_change: float,
    projects: bool,
    deadline: float = np.inf,
    either_side: bool = False,
    holds_subgradient: bool = False,
    inverse_step: Callable[[int], float] = lambda k: k,
) -> Iterator[Iterate]:
    """Yields the state after each scenario.

    Args:
        stages: The two-stage model.
        scenarios: One for each iteration.
        centre: The state of the mean-value plan, around which Q⁰ is built.
        curvature: c of equation 25.
        delta: δ of equation 25, the distance between breakpoints.
        slope_change: Step 7 ends the run when the last 50 updates add up to less.
        projects: Without Step 6, it is SPELL-NON.
        deadline: The `perf_counter` time at which a projection is given up.
        either_side: Step 5 gives a breakpoint the slopes on both its sides, as (A.6) suggests.
        holds_subgradient: Step 6 keeps the subgradient of Step 3, and solves no new scenario.
        inverse_step: For each k, the reciprocal of the step size α. The paper's is k itself.
    """
    initial, columns = Parabolas(stages, centre, curvature, delta), stages.state_columns  # Step 1
    tilt, projection = np.zeros(len(centre)), Projection(stages, deadline)
    flows = pass_start = initial.minimise(tilt)  # Step 2
    changes: deque[float] = deque(maxlen=_STOPPING_WINDOW)
    stuck, projections = False, 0

    def is_stuck(moved: Floats) -> bool:
        """Step 5: the flows have moved since the pass began, and no slope has changed."""
        same_slopes = initial.has_same_slopes(moved[columns], pass_start[columns], either_side)
        return bool(same_slopes and np.abs(moved - pass_start).max() > _LEAST_MOVE)

    for k, scenario in enumerate(scenarios, start=1):
        if not (stuck and holds_subgradient):
            _, subgradient = stages.recourse(stages.second.case(scenario), flows[columns])
        following = flows
        if not stuck:
            pass_start = flows  # Step 3
            change = (subgradient - initial.slope(flows[columns]) - tilt) / inverse_step(k)
            tilt = tilt + change
            changes.append(float(np.abs(change).sum()))
            following = initial.minimise(tilt)  # Step 4
            stuck = projects and is_stuck(following)
        if stuck:
            projected = projection.step(flows, subgradient, 1 / inverse_step(k))  # Step 6
            following = following if projected is None else projected
            stuck, projections = projected is not None and is_stuck(following), projections + 1
        flows = following
        yield Iterate(flows[columns], initial.slope(flows[columns]) + tilt, projections)
        if len(changes) == _STOPPING_WINDOW and sum(changes) < slope_change:  # Step 7
            return


class Projection:
    """Equation 26: the feasible flows of week 1 that are nearest to a subgradient step."""

    def __init__(self, stages: Stages, deadline: float) -> None:
        self._stages, self._deadline = stages, deadline

    @cached_property
    def _model(self) -> Model:
        model = self._stages.first_week(qp_iteration_limit=_PROJECTION_STEPS)
        model.set_hessian(sparse.eye_array(len(self._stages.cost)))
        return model

    def step(self, flows: Floats, subgradient: Floats, length: float) -> Floats | None:
        """None if the quadratic program stalls or fails. The last feasible flows then stand.

        Args:
            flows: Those of week 1, by size and then by arc.
            subgradient: That of Q, in the state.
            length: The step α.
        """
        slope = self._stages.cost.copy()
        slope[self._stages.state_columns] += subgradient
        self._model.set_costs(np.arange(len(flows)), length * slope - flows)
        try:
            answer = self._model.solve(self._deadline - perf_counter())
        except EngineError:
            return None
        return np.maximum(answer.values, 0.0) if answer.status == "optimal" else None
