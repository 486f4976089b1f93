"""Plausible mistakes in computing the pipeline paper's results."""

from types import SimpleNamespace

import numpy as np

from repro.papers.pipeline import claims_viscosity, costs, experiments, qt_line, theory
from repro.papers.pipeline.experiments import AGREEMENT, COUNTS, LEMMAS, LIFTS
from repro.pipeline.published import algorithm_1_branch_and_bound as algorithm_1
from repro.pipeline.published import algorithm_2_preprocessing as algorithm_2


def one_measurement_off(trial):
    """The viscosity at 46 °C is typed 2% too high."""
    temperatures, measured = claims_viscosity.measured_viscosity()
    typed = np.where(temperatures == 46, 1.02 * measured, measured)
    trial.patch.setattr(claims_viscosity, "measured_viscosity", lambda: (temperatures, typed))


def lost_minus(trial):
    """The second exponent of the viscosity loses its minus sign."""
    curve = claims_viscosity.printed_viscosity()
    wrong = curve._replace(b2=-curve.b2)
    trial.patch.setattr(claims_viscosity, "printed_viscosity", lambda: wrong)


def _mistype(trial, column, station, factor):
    real = costs.by_station

    def by_station(name, *missing):
        values = real(name, *missing)
        values[station - 1] *= factor if name == column else 1
        return values

    trial.patch.setattr(costs, "by_station", by_station)


def one_efficiency_off(trial):
    """The variable pump of station 5 is taken to be 1% more efficient."""
    _mistype(trial, "Variable efficiency", 5, 1.01)


def one_flow_off(trial):
    """The flow at station 3 is 1% too high."""
    _mistype(trial, "Q (m³/h)", 3, 1.01)


def heating_station_left_out(trial):
    """Station 2, which has no pumps, is left out of the sums."""
    real = costs.printed_cells
    trial.patch.setattr(costs, "printed_cells", lambda *at: real(*at)[:1] + real(*at)[2:])


def saving_on_the_wrong_base(trial):
    """The saving is taken as a share of the optimal cost."""
    trial.patch.setattr(costs, "saving_percent", lambda before, after: 100 * (before / after - 1))


def limit_as_our_copy_has_it(trial):
    """The highest temperature is 48.4 °C."""
    trial.patch.setattr(qt_line, "HIGHEST_TEMPERATURE", SimpleNamespace(use=lambda: 48.4))


def _change_warm_start(trial, **changes):
    key = experiments.AS_PUBLISHED["oap+ws"]
    trial.patch.setitem(experiments.VARIANTS, key, experiments.VARIANTS[key]._replace(**changes))


def no_inheritance(trial):
    """The warm start forgets its tangents."""
    _change_warm_start(trial, routine="oap")
    trial.rerun(COUNTS, line=0)


def kept_basis_timed(trial):
    """The times of oap+ws are those of our variant, which keeps its simplex basis."""
    trial.patch.setitem(experiments.AS_PUBLISHED, "oap+ws", "oap+ws")


def coarse_epsilon(trial):
    """Algorithm 3 stops at ten times its ε."""
    _change_warm_start(trial, epsilon=10 * experiments.EPSILON)
    for line in range(3):
        trial.rerun(COUNTS, line=line)


def overcooling(trial):
    """Equation (22) is solved a tenth of a degree too low."""
    real = algorithm_2.brentq
    trial.patch.setattr(algorithm_2, "brentq", lambda *given, **named: real(*given, **named) - 0.1)


def overcooled_caps(trial):
    """Equation (22) is solved a tenth of a degree too low."""
    overcooling(trial)
    for batch in range(3):
        trial.rerun(LIFTS, batch=batch)


def no_throttling(trial):
    """Lemma 2's lift keeps the relaxation's outlet heads."""
    trial.patch.setattr(theory, "restore_friction", lambda _, relaxed, __: relaxed.setting)
    for batch in range(3):
        trial.rerun(LIFTS, batch=batch)


def psi_as_printed(trial):
    """ψ lacks the decay over the later segments, as in our copy."""

    def means(u, decay, ambient):
        warmth = ambient * (1 - decay)
        starts = u * np.cumprod(decay) / decay + np.cumsum(warmth) - warmth
        return (1 + 2 * decay) / 3 * starts + 2 * warmth / 3

    trial.patch.setattr(theory, "mean_temperatures", means)
    trial.rerun(LEMMAS)


def early_pruning(trial):
    """Algorithm 1 drops the nodes that could gain less than 5%."""
    trial.patch.setattr(algorithm_1, "PRUNING_SHARE", 0.05)
    trial.rerun(AGREEMENT, batch=0)


CONTROLS = {
    "viscosity-fit": one_measurement_off,
    "viscosity-a1": one_measurement_off,
    "assumption-3": lost_minus,
    "power-costs": one_efficiency_off,
    "fuel-costs": one_flow_off,
    "totals": heating_station_left_out,
    "saving": saving_on_the_wrong_base,
    "optimal-scheme": limit_as_our_copy_has_it,
    "routine-order": kept_basis_timed,
    "warm-start": no_inheritance,
    "same-costs": coarse_epsilon,
    "example-1": overcooling,
    "preprocessing": overcooled_caps,
    "lifts": no_throttling,
    "lemmas": psi_as_printed,
    "global-optimum": early_pruning,
}
