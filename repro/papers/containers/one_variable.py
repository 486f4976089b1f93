"""The two-port problem written with its one decision, x, on which to test the appendix.

With x the containers shipped, week 1 costs 30·x, the later cost is Q(x, demand) =
80·max(demand − x, 0), and the 60 free slots make X = [0, 60]. In this form the problem meets every
assumption of Theorem 1. As a network it does not, as leasing makes its feasible set unbounded.
Both forms are solved by the one SPELL of `repro.containers.published`.
"""

from collections.abc import Callable
from itertools import islice
from typing import Any, Literal, NamedTuple

import numpy as np
from scipy import sparse

from repro._support.arrays import Floats
from repro.containers import instances
from repro.containers.model import scenarios
from repro.containers.model.network import Case
from repro.containers.published.figure_3_spell import spell
from repro.containers.two_stage.stages import Stages
from repro.engines.highs import Model
from repro.errors import InputError, unknown

# For Step 5, the slope at a breakpoint is that of the segment above it, or else either of the two,
# as assumption (A.6) of the appendix suggests.
Reading = Literal["above", "appendix"]
READINGS: tuple[Reading, ...] = ("above", "appendix")
DEMANDS = (7, 21, 35, 49)
SHIPPING, SHORTAGE, SLOTS = 30.0, 80.0, 60.0
# A smaller change of slope is rounding, in dollars a container.
_SAME_SLOPE = 1e-11


class OneDecision(Stages):
    """The two stages of `instances.two_ports`, with the containers shipped as the only variable.

    Attributes:
        met: The plan, the demand and the subgradient of Q in the last scenario that was solved.
    """

    def __init__(self) -> None:
        super().__init__(instances.two_ports())
        self.cost, self.state_columns = np.array([SHIPPING]), np.array([0])
        self.met = 0.0, 0, 0.0

    def first_week(self, **options: Any) -> Model:
        return Model(self.cost, sparse.eye_array(1), 0.0, SLOTS, **options)

    def recourse(self, case: Case, state: Floats, recurs: bool = False) -> tuple[float, Floats]:
        """Q, and its slope just above x.

        Args:
            case: The scenario, in which only Qingdao has any trade.
            state: The one number x.
            recurs: It makes no difference here.
        """
        demand = round(-case.balance.sum())
        self.met = float(state[0]), demand, -SHORTAGE * float(demand > state[0])
        return SHORTAGE * max(demand - state[0], 0.0), np.array([self.met[2]])


class Step(NamedTuple):
    """Iteration k as it begins. As in the appendix, all slopes include the cost of week 1.

    Attributes:
        alpha: The step size.
        x: The plan.
        slopes: Those of the approximation, on each segment of X.
        demand: That of the scenario from which the subgradient comes.
        subgradient: g, the slope of that scenario's cost.
        begins_pass: Whether Step 3 updates the slopes. If not, the iteration only projects.
    """

    alpha: float
    x: float
    slopes: Floats
    demand: int
    subgradient: float
    begins_pass: bool


def expected_cost(shipped: float) -> float:
    short = sum(max(demand - shipped, 0) for demand in DEMANDS) / len(DEMANDS)
    return SHIPPING * shipped + SHORTAGE * short


def best_shipment() -> int:
    """The expected cost bends only at the demands."""
    return min(DEMANDS, key=expected_cost)


def approximation(step: Step, x: float | Floats) -> Floats:
    """Qᵏ(x), less Qᵏ(0)."""
    points = np.linspace(0, SLOTS, len(step.slopes) + 1)
    return np.interp(x, points, np.append(0, np.cumsum(step.slopes * np.diff(points))))


def slope_at(x: float, slopes: Floats) -> float:
    """The slope of the segment that holds x, or at a breakpoint of the one above it."""
    segment = int(x / SLOTS * len(slopes) + 1e-7)
    # The grid goes on beyond X, where the parabola keeps its curvature.
    return slopes[0] + segment * (slopes[1] - slopes[0])


def run_spell(
    iterations: int,
    seed: int,
    reading: Reading = "above",
    curvature: float = 1.0,
    delta: float = 2.0,
    step_size: Callable[[int], float] = lambda k: 1 / (k + 1),
    holds_subgradient: bool = False,
) -> list[Step]:
    """Run SPELL, and keep every iteration.

    Args:
        iterations: How many.
        seed: Decides the demands.
        reading: What the slope at a breakpoint is, for Step 5.
        curvature: c of equation 25.
        delta: δ of equation 25. It must divide 60.
        step_size: α in iteration k, from 1. The default is the paper's, begun at ½ to meet (A.5).
        holds_subgradient: Whether Step 6 keeps the subgradient of Step 3, or draws a new one.
    """
    if reading not in READINGS:
        raise InputError(unknown("reading", reading, READINGS))
    if not (0 < delta < SLOTS and (SLOTS / delta).is_integer() and curvature > 0):
        raise InputError("delta must be a divisor of 60 such as 2, and curvature must be positive")
    stages, centre = OneDecision(), np.mean(DEMANDS, keepdims=True)
    demands = islice(scenarios.draw(stages.liner, seed, scenarios.LEARNING), iterations)
    run = spell(
        *(stages, demands, centre, curvature, delta, 0.0),
        projects=True,
        either_side=reading == "appendix",
        holds_subgradient=holds_subgradient,
        inverse_step=lambda k: 1 / step_size(k),
    )
    # SPELL gives the slope at its plan, and a tilt changes the slopes of all segments alike.
    slopes = SHIPPING + 2 * curvature * (np.arange(delta / 2, SLOTS, delta) - centre)
    plans: list[float] = []
    steps = []
    for k, iterate in enumerate(run, start=1):
        (start, demand, slope), following = stages.met, float(iterate.state[0])
        change = SHIPPING + iterate.slope[0] - slope_at(following, slopes)
        has_learnt = bool(abs(change) > _SAME_SLOPE)
        x = plans[-1] if plans else start
        steps.append(Step(step_size(k), x, slopes, demand, SHIPPING + slope, has_learnt))
        plans.append(following)
        slopes = slopes + change * has_learnt
    return steps
