from functools import partial
from math import sqrt
from types import SimpleNamespace

from repro.containers import instances
from repro.containers.methods import catalogue
from repro.containers.published.figure_3_spell import Projection, spell
from repro.containers.published.myopic import myopic
from repro.containers.two_stage.separable import Parabolas
from repro.papers.containers import claims_arithmetic, claims_costs, fair_tests, one_variable
from repro.papers.containers.experiments import P1, USUAL_VARIATION
from repro.papers.containers.long_l_shaped import L_SHAPED, TimedTangents
from repro.papers.containers.projection import PROJECTION


def _without_learning(trial):
    trial.patch.setattr(catalogue, "spell", partial(spell, inverse_step=lambda _: 1e9))


def no_learning_on_p1(trial):
    """SPELL's steps are so small that it learns nothing."""
    _without_learning(trial)
    settings = {"iterations": 160, "scenarios": 2000}
    trial.rerun(P1, settings=settings, method="spell", distribution="normal")


def no_learning_when_tuned(trial):
    """SPELL's steps are so small that it learns nothing, in the runs that measure its nearness."""
    _without_learning(trial)
    settings = {"samples": 400, "runs": 1, "scenarios": 1000}
    trial.rerun(fair_tests.NEARNESS, full=True, settings=settings, distribution="normal")


def no_learning_in_the_race(trial):
    """SPELL ends at once, with the plan from which both methods start."""
    trial.patch.setattr(fair_tests, "spell", lambda *_, **__: iter(()))
    trial.rerun(fair_tests.RACE, full=True, network="P3", method="spell")


def _myopic_spell(trial, distribution):
    trial.patch.setattr(catalogue, "spell", lambda stages, *_: iter([myopic(stages)]))
    trial.rerun(P1, method="spell", distribution=distribution)


def later_weeks_forgotten(trial):
    """SPELL's approximation is left out of the model of week 1."""
    _myopic_spell(trial, "normal")


def later_weeks_forgotten_if_uniform(trial):
    """Under the uniform distribution, SPELL's approximation is left out of the model of week 1."""
    _myopic_spell(trial, "uniform")


def projections_that_do_no_work(trial):
    """SPELL is always stuck, and its projections solve nothing."""
    trial.patch.setattr(catalogue, "spell", partial(spell, holds_subgradient=True))
    trial.patch.setattr(Parabolas, "has_same_slopes", lambda *_: True)
    trial.patch.setattr(Projection, "step", lambda _, flows, *__: flows * (1 - 1e-8))
    settings = {"iterations": 12, "scenarios": (2, 2)}
    trial.rerun(PROJECTION, full=True, settings=settings, network="P2", run=0)


def small_sample_looks_fast(trial):
    """The scenarios are not timed, so the L-shaped method's time does not grow with its sample."""
    trial.patch.setattr(TimedTangents, "seconds", property(lambda _: 0.0, lambda *_: None), False)
    settings = {"samples": (5, 5, 5), "cuts": 20, "scenarios": (2, 2, 2)}
    trial.rerun(L_SHAPED, full=True, settings=settings, network="P2", distribution="normal")


def a_port_is_missed(trial):
    """One of the ports named under Table 2 is left out."""
    places = instances.places()
    trial.patch.setattr(instances, "places", lambda: places.iloc[1:])


def gap_over_own_cost(trial):
    """A gap is taken as a part of the plan's cost, not of the bound."""
    trial.patch.setattr(
        claims_arithmetic, "percent_gap", lambda own, bound: 100 * (1 - bound / own)
    )


def usual_variation(trial):
    """Only the fixed cost is fitted, and trade varies as in our other experiments."""
    unfitted = SimpleNamespace(use=lambda: USUAL_VARIATION)
    trial.patch.setattr(claims_costs, "STEADIER_TRADE", unfitted)


def other_steps_in_the_update(trial):
    """SPELL updates its slopes with steps of 1/√k, and not with those of equation 24."""
    trial.patch.setattr(
        one_variable, "spell", lambda *a, **named: spell(*a, **named | {"inverse_step": sqrt})
    )


CONTROLS = {
    "network-sizes": a_port_is_missed,
    "printed-gaps": gap_over_own_cost,
    "near-bound-with-steadier-trade": usual_variation,
    "near-best-plan": no_learning_when_tuned,
    "projection-time": projections_that_do_no_work,
    "better-than-myopic": later_weeks_forgotten,
    "any-distribution": later_weeks_forgotten_if_uniform,
    "lead-grows": small_sample_looks_fast,
    "quick-convergence": no_learning_on_p1,
    "ahead-in-many-dimensions": no_learning_in_the_race,
    "linear-correction": other_steps_in_the_update,
}
