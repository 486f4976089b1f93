from dataclasses import replace

import pandas as pd

from repro.containers import instances
from repro.papers.containers import claims_arithmetic, claims_costs, one_variable
from repro.papers.containers.experiments import P3, USUAL_VARIATION
from repro.papers.containers.fair_tests import NEARNESS, RACE
from repro.papers.containers.outcomes import Trial
from repro.papers.containers.projection import PROJECTION


def _in_place_of_spell(trial, experiment, plan, *groups):
    """Give each of SPELL's plans the costs of another method's last."""

    def swap(costs):
        parts = []
        for _, rows in costs.groupby(list(groups), sort=False):
            other = rows[rows.plan == plan]
            for (name, _), own in rows.groupby(["plan", "iterations"], sort=False):
                is_swapped = name == "spell" and len(other)
                parts.append(own.assign(cost=other.cost.to_numpy()) if is_swapped else own)
        return pd.concat(parts)

    trial.alter(experiment, "costs", swap)


def no_learning_on_p3(trial):
    """SPELL keeps the mean-value plan on P3, where that plan is at its best."""
    _in_place_of_spell(trial, P3, "mean-value", "distribution")


def no_learning_when_tuned(trial):
    """SPELL keeps the mean-value plan in the runs at the paper's 2,000 samples."""
    _in_place_of_spell(trial, NEARNESS, "mean-value", "distribution")


def no_learning_in_the_race(trial):
    """SPELL keeps the plan from which both methods start."""

    def stand_still(costs):
        start = costs.groupby(["network", "method"]).cost.transform("first")
        return costs.assign(cost=costs.cost.where(costs.method != "spell", start))

    trial.alter(RACE, "costs", stand_still)


def one_clock_for_both(trial):
    """SPELL is given the time of SPELL-NON."""
    trial.alter(PROJECTION, "pairs", lambda pairs: pairs.assign(spell_seconds=pairs.non_seconds))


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
    unfitted = replace(claims_costs.STEADIER_TRADE, _adopted=lambda: USUAL_VARIATION)
    trial.patch.setattr(claims_costs, "STEADIER_TRADE", unfitted)


def unequal_samples(trial):
    """Whole times are compared, though L-shaped has far fewer samples on P2 and P3."""
    trial.patch.setattr(Trial, "seconds_a_sample", lambda self, m: self.ends.learning_seconds[m])


def no_projection(trial):
    """The detector never fires, as in SPELL-NON."""
    trial.patch.setattr(one_variable, "_is_stuck", lambda *_: False)


def update_from_the_first_slope(trial):
    """Equation 20 takes away the slope of Q⁰, where it should take that of Qᵏ."""
    real, initial = one_variable.slope_at, one_variable.run_spell(1, 0)[0].slopes
    trial.patch.setattr(one_variable, "slope_at", lambda x, _, reading: real(x, initial, reading))


CONTROLS = {
    "network-sizes": a_port_is_missed,
    "printed-gaps": gap_over_own_cost,
    "near-bound-with-steadier-trade": usual_variation,
    "near-best-plan": no_learning_when_tuned,
    "near-optimal": no_learning_on_p3,
    "projection-time": one_clock_for_both,
    "better-than-myopic": no_learning_on_p3,
    "any-distribution": no_learning_on_p3,
    "faster-than-l-shaped": unequal_samples,
    "lead-grows": unequal_samples,
    "quick-convergence": no_learning_on_p3,
    "ahead-in-many-dimensions": no_learning_in_the_race,
    "converges-to-optimum": no_projection,
    "linear-correction": update_from_the_first_slope,
}
