"""A search for a counterexample to Lemmas 1 to 3 and to equation 24, by brute force."""

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.maintenance.cost_curve.batch import FleetBatch, curve_in
from repro.maintenance.cost_curve.curve import Curve
from repro.maintenance.cost_curve.formulas import best_multipliers, lipschitz_constant
from repro.maintenance.published.search_range import equation_19
from repro.maintenance.searching.dispatch import SearchOptions, search_batch
from repro.papers.maintenance.comparison import SAME_ANSWER

# The periods tried, as shares of the relaxation's.
_SHARES = np.geomspace(1 / 3, 3, 100)


def try_lemmas(batch: FleetBatch) -> pd.DataFrame:
    """Whether each statement holds, a row a fleet. Lemma 3 is empty where it does not apply."""
    optima = search_batch(batch, "junction", SearchOptions()).cost
    return pd.DataFrame(_try_on(curve_in(batch, index), best) for index, best in enumerate(optima))


def _try_on(curve: Curve, optimum: float) -> dict[str, object]:
    def cost(cycles: Floats | float) -> Floats:
        return curve.fixed / cycles + curve.wear * cycles

    own_cycle, period = np.sqrt(curve.own_cycle_squared), equation_19(curve)
    periods, slack = period * _SHARES, 1 + SAME_ANSWER
    every_k = np.arange(1, own_cycle.max() / periods[0] + 2)
    least = cost(np.multiply.outer(every_k, periods)[..., None]).min(axis=0)
    by_lemma = cost(np.array([best_multipliers(curve, t) * t for t in periods]))
    relaxed = curve.setup / periods + cost(np.maximum(own_cycle, periods[:, None])).sum(axis=1)
    at_period = curve.setup / period + cost(np.maximum(own_cycle, period)).sum()
    all_together = curve.setup / period + cost(period).sum()
    slopes = np.abs(np.diff(curve.setup / periods + least.sum(axis=1)) / np.diff(periods))
    return {
        "Lemma 1": (by_lemma <= least * slack).all(),
        "Lemma 2": at_period <= relaxed.min() * slack,
        "Lemma 3": all_together <= optimum * slack if period >= own_cycle.max() else None,
        "Equation 24": (slopes <= [lipschitz_constant(curve, t) for t in periods[:-1]]).all(),
    }
