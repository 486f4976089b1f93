"""Chooses a method, and turns its flow into a plan."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from numbers import Real

from repro._support.clock import perf_counter
from repro._support.options import validate_request
from repro.errors import InputError
from repro.flows.answer.finishing import EXACT_GAP, finished
from repro.flows.discretisation.bounds import solve_dp_with_prices
from repro.flows.discretisation.interval_data import IntervalData
from repro.flows.discretisation.partition import Partition
from repro.flows.discretisation.refinement import Refinement
from repro.flows.discretisation.stopping import OUT_OF_DIGITS, OUT_OF_TIME
from repro.flows.ours.exact import LocalRefinement, exact
from repro.flows.precision.audit import audited
from repro.flows.precision.parts import joined, unconnected_parts
from repro.flows.precision.scales import DataSizes
from repro.flows.problem import Network
from repro.flows.published.adaptive_discretisation import adaptive_discretisation
from repro.flows.published.descent import descent
from repro.flows.published.uniform_discretisation import uniform_discretisation
from repro.flows.rules import refuse_unlimited
from repro.flows.solution import Plan
from repro.solution import OPTIMALITY_GAP

METHODS = ("exact", "uniform", "descent", "descent-purified", "adaptive", "adaptive-removal", "adr")


def solve(
    network: Network,
    method: str = "exact",
    *,
    time_limit: float | None = None,
    gap: float | None = None,
    iterations: int = 50,
    purify: bool = False,
    certify: bool = True,
    theta: float = 0.5,
    warm_start: bool = True,
) -> Plan:
    """Find the cheapest flow over time, with a bound that proves how close it is.

    Args:
        network: The arcs, nodes and horizon.
        method: ``exact`` cuts time only where each arc needs it. It needs linear costs, and
            otherwise falls back to ``adaptive``. ``uniform``, ``descent`` and ``adr`` are the
            paper's three algorithms. ``descent-purified`` is its untried proposal, and ``adaptive``
            and ``adaptive-removal`` are our finer forms of its AD and ADR. In discrete time, one
            min-cost flow takes the place of them all.
        time_limit: Seconds. The first iteration always runs to its end, as no answer comes sooner.
        gap: Stop at this relative gap: by default 1e-9 for ``exact``, and 1e-6 for the others.
        iterations: Stop after so many. One of ``exact`` narrows the gap about a thousandfold.
        purify: Whether to turn the last flow into an extreme point.
        certify: Whether ``exact`` tries to prove the optimum of a small problem as a fraction.
        theta: For ``adr`` and ``adaptive-removal``, the factor by which the gap must fall between
            two removals of breakpoints.
        warm_start: Whether the paper's methods start each static problem from the one before,
            which the paper does not. ``exact`` always does.

    Raises:
        InfeasibleError: Some demand cannot be met, or some supply has nowhere to go.
        InputError: The transit times would cut the horizon into too many intervals, the cost is
            unbounded, or the amounts lie too far apart for floating point to hold a feasible flow.
        EngineError: The min-cost-flow engine failed.

    Example:
        >>> from repro import flows
        >>> network = flows.instances.example("3.2")
        >>> flows.solve(network).fraction
        Fraction(141516, 1375)
        >>> plan = flows.solve(network, "uniform", iterations=2)
        >>> round(plan.bound, 2), round(plan.objective, 2)
        (102.87, 102.96)
    """
    validate_request(method, METHODS, time_limit)
    _validate_options(network, method, gap, iterations, theta)
    _validate_switches(purify=purify, certify=certify, warm_start=warm_start)
    is_purified = purify or method == "descent-purified"
    if is_purified and not network.discrete:
        refuse_unlimited(network.arcs)
    began, notes = perf_counter(), []
    if network.discrete:
        method, notes = "time-expanded", ["Time is discrete, so one min-cost flow solves it."]
    elif method == "exact" and network.degree > 1:
        method, notes = "adaptive", ["The method exact needs linear costs, so adaptive was used."]
    if gap is None:
        gap = EXACT_GAP if method == "exact" else OPTIMALITY_GAP
    deadline = began + (time_limit or inf)

    def refined(part: Network) -> LocalRefinement | Refinement:
        data = IntervalData(part, only_best=not is_purified)
        state: LocalRefinement | Refinement
        try:
            if method == "exact":
                exact(state := LocalRefinement(gap, iterations, deadline), data)
            else:
                state = Refinement(gap, iterations, deadline, warm_start)
                _published(method, theta)(state, Partition.coarsest(data))
        except TimeoutError:
            state.message = OUT_OF_TIME
        return state

    def plan_of(state: LocalRefinement | Refinement, certify: bool = False) -> Plan:
        own = [*notes, state.message]
        if len(state.rows) == 1 and perf_counter() > deadline:
            own.append("The first iteration cannot be cut short, so the time limit was passed.")
        facts = {"method": method, "_iterations": state.rows}
        return finished(state, own, began, facts, certify=certify, purify=purify)

    def part_by_part() -> Plan | None:
        if len(parts := unconnected_parts(network)) == 1:
            return None
        plans = [plan_of(refined(part.network)) for part in parts]
        gross = sum(abs(plan.objective) for plan in plans)
        plan = audited(network, joined(network, parts, plans), DataSizes.of(network), gross)
        vars(plan)["seconds"] = perf_counter() - began
        return plan

    state = refined(network)
    try:
        whole = plan_of(state, certify)
    except InputError:
        # The audit found that rounding has made the flow infeasible.
        if (apart := part_by_part()) is None:
            raise
        return apart
    if state.message in ("", OUT_OF_DIGITS) and _gap(whole) > max(gap, OPTIMALITY_GAP):
        with suppress(InputError):
            return min(whole, part_by_part() or whole, key=_gap)
    return whole


def _gap(plan: Plan) -> float:
    return inf if plan.gap is None else plan.gap


def _published(method: str, theta: float) -> Callable[[Refinement, Partition], None]:
    algorithms: dict[str, Callable[[Refinement, Partition], None]] = {
        "time-expanded": _time_expanded,
        "uniform": uniform_discretisation,
        "descent": descent,
        "descent-purified": partial(descent, purifying=True),
        "adaptive": adaptive_discretisation,
        "adaptive-removal": partial(adaptive_discretisation, theta=theta),
        "adr": partial(adaptive_discretisation, theta=theta, one_class=True, early_removal=True),
    }
    return algorithms[method]


def _time_expanded(refinement: Refinement, partition: Partition) -> None:
    """The discrete-time model of §1.1 is DP(P) on the steps, and its own dual is the bound."""
    refinement.note(*solve_dp_with_prices(partition))


def _validate_options(
    network: Network, method: str, gap: float | None, iterations: int, theta: float
) -> None:
    curved = method.startswith("descent") and network.degree > 1 and not network.discrete
    wrong_gap = gap is not None and not _is_share(gap)
    is_count = isinstance(iterations, Real) and iterations >= 1 and not iterations % 1 > 0
    faults = {
        f"gap must be at least 0 and below 1, not {gap!r}": wrong_gap,
        f"iterations must be a whole number of at least 1, not {iterations!r}": not is_count,
        f"theta must be at least 0 and below 1, not {theta!r}": not _is_share(theta),
        f"{method} needs costs that are linear in time; use adaptive": curved,
    }
    if any(faults.values()):
        raise InputError(*(message for message, found in faults.items() if found))


def _is_share(value: float) -> bool:
    return isinstance(value, Real) and 0 <= value < 1


def _validate_switches(**switches: bool) -> None:
    """Text such as "false" would otherwise count as true."""
    for name, value in switches.items():
        if value not in (True, False, None):
            raise InputError(f"{name} must be True or False, not {value!r}")
