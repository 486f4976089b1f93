"""Faults under which the maintenance claims must stop agreeing."""

from dataclasses import replace

import numpy as np

from repro.maintenance.searching.dispatch import search_batch
from repro.papers.maintenance import (
    claims_errors,
    claims_example,
    claims_speed,
    comparison,
    example,
    experiments,
    lemmas,
    situations,
    slip,
    timing,
)
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED
from repro.papers.maintenance.experiments import (
    FITTED,
    RANDOM,
    READINGS,
    SITUATIONS,
    STRESS,
    TEXT,
)
from repro.papers.maintenance.timing import SECONDS, TIMING


def change_searches(trial, methods, instead=None, **changes):
    """Run some methods with other options, or another method in their place."""

    def changed(batch, method, options, *trace):
        if method in methods:
            method, options = instead or method, options._replace(**changes)
        return search_batch(batch, method, options, *trace)

    for module in (comparison, example, experiments, timing):
        trial.patch.setattr(module, "search_batch", changed)


def dearer_setup(trial):
    """The example's set-up cost is 1% too high."""
    fleet = example.five_groups()
    changed = replace(fleet, setup_cost=1.01 * fleet.setup_cost)
    for module in (example, claims_example):
        trial.patch.setattr(module, "five_groups", lambda: changed)


def sums_cleared(trial):
    """Equation 19 is computed without the slip."""
    trial.patch.setattr(
        claims_example,
        "relaxed_periods",
        lambda batch, _: slip.relaxed_periods(batch, slip.AS_PRINTED),
    )


def example_without_jumps(trial):
    """The improved search never jumps."""
    change_searches(trial, [IMPROVED], DYNAMIC)


def example_with_fixed_constant(trial):
    """The dynamic search never renews its Lipschitz constant."""
    change_searches(trial, [DYNAMIC], "evtushenko")


def heuristic_goes_on(trial):
    """The sweep, which also starts with every multiplier at 1, stands in for the heuristic."""
    trial.patch.setattr(
        experiments, "METHODS", ("junction", IMPROVED, DYNAMIC, "goyal-gunasekaran")
    )
    change_searches(trial, ["goyal-gunasekaran"], "junction-sweep")
    trial.rerun(RANDOM, settings={"instances": 50})


def rounded_multipliers(trial):
    """Multipliers are rounded to the nearest whole number, as in equation 3."""
    trial.patch.setattr(
        lemmas,
        "best_multipliers",
        lambda curve, period: np.maximum(np.round(np.sqrt(curve.own_cycle_squared) / period), 1),
    )


def lemmas_with_the_slip(trial):
    """The sums of equation 19 are not cleared."""
    trial.patch.setattr(
        lemmas, "equation_19", lambda curve: slip.lemma_2_as_a_program(curve, clear_the_sums=False)
    )


def constant_without_setup(trial):
    """The Lipschitz constant leaves out the set-up's term."""
    trial.patch.setattr(lemmas, "lipschitz_constant", lambda curve, _: curve.wear.sum())


def narrower_range(trial):
    """The upper end of the range is 2% short."""
    limits = situations.search_limits
    trial.patch.setattr(
        situations, "search_limits", lambda *given: np.multiply(limits(*given), (1, 0.98))
    )
    trial.rerun(SITUATIONS, groups=3, setup=500)


def strict_upper_end(trial):
    """The range ends a billionth short of the common cycle, so that a jump there is lost."""
    change_searches(trial, [IMPROVED], cut=True, upper_end_factor=1 - 1e-9)
    trial.rerun(RANDOM, groups=3, setup=750)
    trial.rerun(STRESS, groups=2)


def strict_upper_end_on_record(trial):
    """The range ends a billionth short of the common cycle, in one setting of the 37."""
    change_searches(trial, [IMPROVED], cut=True, upper_end_factor=1 - 1e-9)
    trial.rerun(READINGS, full=True, reading=TEXT, groups=3, setup=750)


def tables_without_the_slip(trial):
    """Equation 19 is computed without the slip, in one setting."""
    trial.patch.setattr(
        comparison, "relaxed_periods", lambda batch, _: slip.relaxed_periods(batch, slip.AS_PRINTED)
    )
    trial.rerun(READINGS, full=True, reading=FITTED, groups=3, setup=10)


def larger_tolerance(trial):
    """ε is a fifth too large, in one setting."""
    change_searches(trial, [IMPROVED, DYNAMIC], gap=1.2e-4)
    trial.rerun(READINGS, full=True, reading=FITTED, groups=3, setup=100)


def fixed_constant(trial):
    """The improved search neither jumps nor renews its Lipschitz constant."""
    change_searches(trial, [IMPROVED], "evtushenko")
    trial.rerun(RANDOM, groups=7, setup=10)


def no_jumps(trial):
    """The improved search never jumps, and keeps only its better start."""
    change_searches(trial, [IMPROVED], DYNAMIC)
    trial.rerun(RANDOM, groups=25, setup=10)


def no_jumps_at_a_large_setup(trial):
    """On the smallest fleets the improved search never jumps, and so saves next to nothing."""
    change_searches(trial, [IMPROVED], DYNAMIC)
    trial.rerun(SECONDS, reading=FITTED, groups=3, setup=1000)


def finer_tolerance(trial):
    """The improved search is held to a tolerance a thousand times finer, in one setting."""
    change_searches(trial, [IMPROVED], gap=1e-7)
    trial.rerun(SECONDS, settings={"instances": 50}, reading=TEXT, groups=10, setup=10)


def finer_tolerance_from_equal_starts(trial):
    """The improved search is held to a tolerance a thousand times finer, in one setting."""
    change_searches(trial, [IMPROVED], gap=1e-7)
    trial.rerun(TIMING, settings={"instances": 50}, groups=10, setup=10)


def coarse_improved_search(trial):
    """The improved search is allowed ten times the tolerance, in one setting."""
    change_searches(trial, [IMPROVED], gap=1e-3)
    trial.rerun(READINGS, full=True, reading=TEXT, groups=25, setup=50)


def times_misread(trial):
    """The improved search's printed times are read 3% too long."""
    column = claims_speed.printed_column

    def misread(name):
        factor = 1.03 if name == "Improved time" else 1
        return {
            key: cell if factor == 1 else replace(cell, text=f"{factor * cell.value:.4f}")
            for key, cell in column(name).items()
        }

    trial.patch.setattr(claims_speed, "printed_column", misread)


def neighbouring_column(trial):
    """The column of means is read for that of maxima."""
    trial.patch.setattr(claims_errors, "MAXIMUM", claims_errors.MEAN)


CONTROLS = {
    "optimum": dearer_setup,
    "relaxation-slip": sums_cleared,
    "feasible-schedule": dearer_setup,
    "all-together": dearer_setup,
    "first-step": dearer_setup,
    "improved-search": example_without_jumps,
    "dynamic-search-fitted": example_with_fixed_constant,
    "early-stop": heuristic_goes_on,
    "lemma-1": rounded_multipliers,
    "lemma-2": lemmas_with_the_slip,
    "lemma-3": lemmas_with_the_slip,
    "lemma-4": narrower_range,
    "lipschitz-constant": constant_without_setup,
    "epsilon-optimal": strict_upper_end,
    "improved-steps": tables_without_the_slip,
    "dynamic-steps": tables_without_the_slip,
    "never-more-steps": fixed_constant,
    "savings": times_misread,
    "faster": no_jumps,
    "faster-by-clock": finer_tolerance,
    "faster-from-equal-starts": finer_tolerance_from_equal_starts,
    "saving-falls": no_jumps_at_a_large_setup,
    "within-tolerance": strict_upper_end,
    "better-on-average": no_jumps,
    "mean-errors": larger_tolerance,
    "never-worse": strict_upper_end_on_record,
    "largest-gains": larger_tolerance,
    "positive-maxima": coarse_improved_search,
    "error-summary": neighbouring_column,
}
