"""No failure of a solver library may pass for an answer, or for an infeasible line."""

import signal
from dataclasses import replace

import casadi
import numpy as np
import pyscipopt
import pytest
import scipy.optimize

from repro import EngineError, pipeline
from repro.engines.highs import Model
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline.instances import hilly
from repro.pipeline.ours import blocks, milp, reduced, windows
from repro.pipeline.ours.variable_heat import WarmedLine
from repro.pipeline.viscosity import fit_viscosity


def spoil_highs(monkeypatch, status, when):
    """Give ``status``, or an error, to the solves for which ``when(model, number)`` holds."""
    real, solves = Model.solve, []

    def solve(model, *arguments):
        solves.append(model)
        answer = real(model, *arguments)
        if not when(model, len(solves)):
            return answer
        if status == "error":
            raise EngineError("HiGHS broke")
        return replace(answer, status=status, objective=np.inf)

    monkeypatch.setattr(Model, "solve", solve)


def test_a_long_line_has_its_true_cost():
    assert pipeline.solve(hilly(30, 1)).objective == pytest.approx(1_297_892, abs=1)


@pytest.mark.parametrize("status", ["error", "infeasible", "unbounded", "stopped"])
@pytest.mark.parametrize(("method", "stations"), [("reduced", 30), ("oap", 3), ("oap+ws", 3)])
def test_a_failed_relaxation_is_an_error(monkeypatch, method, stations, status):
    spoil_highs(monkeypatch, status, lambda _, number: number >= 2)
    with pytest.raises(EngineError, match="HiGHS"):
        pipeline.solve(hilly(stations, 1), method)


@pytest.mark.parametrize("status", ["error", "infeasible", "unbounded", "stopped"])
def test_a_failed_proof_leaves_a_scheme_that_says_so(monkeypatch, status):
    line = hilly(8, 0, segments=4, relief_m=60)
    optimum = pipeline.solve(line).objective
    monkeypatch.setattr(reduced, "MOST_SECTIONS_IN_A_TREE", 0)
    monkeypatch.setattr(blocks, "prove_by_blocks", lambda *_: None)
    monkeypatch.setattr(Model, "info", lambda *_: -1)
    searches, search = [], milp._solve_feasible
    monkeypatch.setattr(
        milp, "_solve_feasible", lambda *given: searches.append(given[0]) or search(*given)
    )
    spoil_highs(monkeypatch, status, lambda model, _: model in searches)
    scheme = pipeline.solve(line)
    assert pipeline.check(line, scheme)
    assert scheme.status == "feasible"
    assert scheme.bound <= optimum
    assert "may not be the cheapest" in scheme.message
    assert ("HiGHS" in scheme.message) == (status != "stopped")


def test_a_variable_heat_whose_trees_give_up_is_not_called_optimal(monkeypatch):
    line = with_variable_heat(hilly(8, 0, segments=4, relief_m=60))
    optimum = pipeline.solve(line).objective
    monkeypatch.setattr(windows, "MOST_PIVOTS", 3)
    scheme = pipeline.solve(line)
    assert pipeline.check(line, scheme)
    assert scheme.status == "feasible"
    assert scheme.bound <= optimum
    assert "may not be the cheapest" in scheme.message


def test_a_variable_heat_is_proven_although_one_local_search_fails(monkeypatch):
    line = with_variable_heat(hilly(8, 0, segments=4, relief_m=60))
    optimum, relax = pipeline.solve(line).objective, WarmedLine.relax

    def relax_and_spoil(whole_line):
        values = relax(whole_line)
        spoil_highs(monkeypatch, "error", lambda _, number: number == 1)
        return values

    monkeypatch.setattr(WarmedLine, "relax", relax_and_spoil)
    scheme = pipeline.solve(line)
    assert scheme.status == "optimal"
    assert scheme.objective == pytest.approx(optimum)


def test_a_bound_above_a_known_scheme_is_no_proof(monkeypatch):
    monkeypatch.setattr(reduced, "MOST_SECTIONS_IN_A_TREE", 0)
    monkeypatch.setattr(blocks, "prove_by_blocks", lambda *_: None)
    monkeypatch.setattr(Model, "info", lambda *_: np.inf)
    scheme = pipeline.solve(hilly(8, 0, segments=4, relief_m=60))
    assert scheme.status == "feasible"
    assert "cannot be trusted" in scheme.message


@pytest.mark.parametrize("status", ["Infeasible_Problem_Detected", "Restoration_Failed"])
def test_a_failure_of_ipopt_discards_no_node(monkeypatch, status):
    monkeypatch.setattr(
        casadi.Function, "stats", lambda _: {"success": False, "return_status": status}
    )
    with pytest.raises(EngineError, match=status):
        pipeline.solve(hilly(2, 1, segments=2), "nlp")


@pytest.mark.parametrize("status", ["error", "infeasible", "inforunbd", "memlimit", "unknown"])
def test_a_failure_of_scip_is_an_error(monkeypatch, status):
    class Broken(pyscipopt.Model):
        def optimize(self):
            if status == "error":
                raise Exception("SCIP: error in LP solver!")

        def getStatus(self):
            return status

    monkeypatch.setattr(pyscipopt, "Model", Broken)
    with pytest.raises(EngineError, match="SCIP"):
        pipeline.solve(hilly(2, 1, segments=2), "scip")


def test_a_failed_fit_is_an_error(monkeypatch):
    def give_up(*_):
        raise RuntimeError("Maximum number of iterations reached.")

    monkeypatch.setattr(scipy.optimize, "nnls", give_up)
    with pytest.raises(EngineError, match="viscosity"):
        fit_viscosity(np.array([30.0, 50.0]), np.array([80.0, 20.0]))


@pytest.fixture
def ctrl_c():
    """Python's usual handler, which a test run in the background does not have."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_inside_ipopt_is_passed_on(monkeypatch, ctrl_c):
    class Interrupting(casadi.Callback):
        """IPOPT calls it at every iteration. CasADi swallows whatever it raises."""

        def get_n_in(self):
            return casadi.nlpsol_n_out()

        def get_sparsity_in(self, _):
            return casadi.Sparsity(0, 0)

        def eval(self, _):
            ctrl_c()

    callback, nlpsol = Interrupting(), casadi.nlpsol
    callback.construct("interrupting", {})
    added = {"iteration_callback": callback}
    monkeypatch.setattr(casadi, "nlpsol", lambda *given: nlpsol(*given[:-1], given[-1] | added))
    with pytest.raises(KeyboardInterrupt):
        pipeline.solve(hilly(2, 1, segments=2), "nlp")
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_inside_scip_is_passed_on(monkeypatch, ctrl_c):
    class Interrupting(pyscipopt.Eventhdlr):
        def eventinit(self):
            ctrl_c()

    class Interrupted(pyscipopt.Model):
        def optimize(self):
            self.includeEventhdlr(Interrupting(), "interrupting", "")
            super().optimize()

    monkeypatch.setattr(pyscipopt, "Model", Interrupted)
    with pytest.raises(KeyboardInterrupt):
        pipeline.solve(hilly(4, 1, segments=2), "scip")
