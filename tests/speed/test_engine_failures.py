from types import SimpleNamespace

import numpy as np
import pytest
from cvxpy.reductions.solvers.conic_solvers.clarabel_conif import CLARABEL
from scipy import optimize

from repro import EngineError, TimeLimitError, speed

ROUTE = speed.instances.road(12, 1)


@pytest.fixture
def clarabel_ends(monkeypatch):
    """Give Clarabel's next runs these statuses, with their values multiplied by ``scale``."""
    solve = CLARABEL.solve_via_data

    def inject(*statuses, scale=1.0):
        left = list(statuses)

        def spoilt(*arguments, **options):
            found = solve(*arguments, **options)
            if not left:
                return found
            kept = {name: getattr(found, name) for name in dir(found) if name[0] != "_"}
            return SimpleNamespace(**kept | {"status": left.pop(), "x": scale * np.array(found.x)})

        monkeypatch.setattr(CLARABEL, "solve_via_data", spoilt)

    return inject


@pytest.mark.parametrize(
    "status", ["NumericalError", "InsufficientProgress", "PrimalInfeasible", "DualInfeasible"]
)
def test_a_failure_of_clarabel_is_neither_an_answer_nor_infeasibility(clarabel_ends, status):
    clarabel_ends(status, status)
    with pytest.raises(EngineError, match="Clarabel failed"):
        speed.solve(ROUTE, "cvxpy")


def test_one_failure_is_retried_with_the_default_settings(clarabel_ends):
    clarabel_ends("NumericalError")
    assert speed.solve(ROUTE, "cvxpy").objective == pytest.approx(speed.solve(ROUTE).objective)


@pytest.mark.parametrize("status", ["AlmostSolved", "MaxIterations", "MaxTime"])
def test_unfinished_speeds_are_repaired_and_not_called_optimal(clarabel_ends, status):
    clarabel_ends(status, status, scale=0.9)
    plan = speed.solve(ROUTE, "cvxpy")
    assert plan.status == "feasible"
    assert plan.message
    assert speed.check(ROUTE, plan)


@pytest.mark.parametrize(("time_limit", "error"), [(None, EngineError), (60, TimeLimitError)])
def test_speeds_that_are_not_numbers_are_no_answer(clarabel_ends, time_limit, error):
    clarabel_ends("MaxTime", scale=np.nan)
    with pytest.raises(error):
        speed.solve(ROUTE, "cvxpy", time_limit=time_limit)


def test_a_root_that_scipy_does_not_reach_is_no_answer(monkeypatch):
    brentq = optimize.brentq
    monkeypatch.setattr(optimize, "brentq", lambda *given, **more: brentq(*given[:-1], 1, **more))
    route = speed.Route(earliest=0, latest=[0, 9, 9], distance=9, max_speed=9, curve=np.cosh)
    with pytest.raises(EngineError, match="SciPy"):
        speed.solve(route)


def test_a_python_cost_that_is_flat_needs_no_root():
    curves = [lambda v: 3.0, lambda v: v**2]
    route = speed.Route(
        earliest=[0, 4, 0], latest=[0, 4, 9], distance=10, max_speed=9, curve=curves
    )
    plan = speed.solve(route)
    assert plan.objective == pytest.approx(10 * 3 + 10 * 2**2)
    assert speed.check(route, plan)
