"""Our versions of the paper's tables, and the chapter's own, ready to show."""

from itertools import product

import pandas as pd

from repro.containers import instances
from repro.containers.evaluation.out_of_sample import percent_above
from repro.containers.methods.options import count_arcs
from repro.containers.model.time_space import TimeSpace
from repro.containers.ours.refined_spell import scenarios_used
from repro.containers.two_stage.stages import Stages
from repro.papers.containers.equal_time import EQUAL_TIME
from repro.papers.containers.experiments import (
    DISTRIBUTIONS,
    NETWORKS,
    SENSITIVITY,
    USUAL_VARIATION,
)
from repro.papers.containers.outcomes import (
    COST_COLUMNS,
    NAMES,
    Trial,
    gap_text,
    recorded,
    seed_trials,
    trial,
    with_margin,
)
from repro.papers.evidence import Evidence

_TIMED = ("l-shaped", "l-shaped-strong", "spell-non", "spell", "spell-refined")


def network_sizes(seed: int = 0) -> pd.DataFrame:
    """Table 2, with what else makes a network hard."""
    rows = []
    for name in NETWORKS:
        liner = instances.synthetic(name, seed)
        regions = instances.places().region[liner.calls["port"]].groupby(liner.calls["service"])
        rows.append(
            {
                "Ours": name,
                "Ports": len(liner.index.ports),
                "Services": len(liner.index.services),
                "Oceanic": int((regions.nunique() > 1).sum()),
                "Sizes": len(liner.index.sizes),
                "Weeks": liner.weeks,
                "Variables": count_arcs(liner),
                "State dimensions": len(Stages(liner).state_columns),
            }
        )
    return pd.DataFrame(rows)


def efforts(evidence: Evidence) -> pd.DataFrame:
    """The size of the experiments, under the normal distribution."""
    rows = []
    for name in NETWORKS:
        plans = trial(evidence, name)
        row = {"P": _label(name, plans), "SPELL": f"{plans.samples('spell'):,} iterations"}
        others = trial(evidence, name, DISTRIBUTIONS[1])
        row["SPELL, other distributions"] = f"{others.samples('spell'):,}"
        for method in ("l-shaped", "l-shaped-strong"):
            end = "" if plans.has_finished(method) else ", stopped"
            rounds = f"{plans.ends.iterations[method]:,.0f} rounds{end}"
            row[NAMES[method]] = f"{plans.samples(method):,} samples, {rounds}"
        rows.append(row | {"Judged on": f"{plans.settings['scenarios']:,}"})
    return pd.DataFrame(rows)


def costs(evidence: Evidence, *distributions: str) -> pd.DataFrame:
    """Table 3, 5 or 6: the posterior bound, and each plan's gap to it in percent."""
    rows = []
    for distribution, name in product(distributions, NETWORKS):
        plans = trial(evidence, name, distribution)
        bound = plans["posterior"]
        gaps = {column: gap_text(plans[method], bound) for column, method in COST_COLUMNS.items()}
        place = {"Distribution": distribution, "P": _label(name, plans)}
        rows.append(place | gaps | {"PB": f"{bound.mean():,.0f}"})
    return pd.DataFrame(rows)


def _label(name: str, plans: Trial) -> str:
    return f"{name}, split" if plans.settings["split"] else name


def against_best(evidence: Evidence, *methods: str) -> pd.DataFrame:
    """Percent above the best known plan, under the normal distribution."""
    rows = []
    for name in NETWORKS:
        plans = trial(evidence, name)
        gaps = {
            NAMES[m]: gap_text(plans[m], plans.best) if m in plans.costs else "" for m in methods
        }
        rows.append({"P": _label(name, plans)} | gaps)
    return pd.DataFrame(rows)


def times(evidence: Evidence, *distributions: str) -> pd.DataFrame:
    """Tables 4 and 7, in milliseconds for each sample."""
    rows = []
    for name, distribution in product(NETWORKS, distributions):
        plans, liner = recorded(evidence, name, distribution), instances.synthetic(name)
        later_weeks = TimeSpace(liner, 1, liner.weeks, bool(plans.settings["split"]))
        row = {"P": _label(name, plans), "Distribution": distribution}
        for method in _TIMED:
            was_stopped = method.startswith("l-shaped") and not plans.has_finished(method)
            pace = 1000 * plans.seconds_a_sample(method)
            if method == "spell-refined":
                iterations = plans.samples(method)
                pace *= iterations / scenarios_used(later_weeks, iterations)
            row[NAMES[method]] = f"{'≥ ' * was_stopped}{pace:,.{2 * (pace < 10)}f}"
        rows.append(row)
    return pd.DataFrame(rows)


def gap_with(evidence: Evidence, setting: str, value: float) -> float:
    """SPELL's percentage above the sampled optimum of P1, with another δ or c."""
    results = evidence.full(SENSITIVITY)
    optimum = Trial(results, setting="variation", value=USUAL_VARIATION)["l-shaped-strong"]
    return percent_above(Trial(results, setting=setting, value=value)["spell"], optimum)[0]


def worst_seed(evidence: Evidence, method: str) -> float:
    trials = seed_trials(evidence)
    return max(percent_above(plans[method], plans["l-shaped-strong"])[0] for plans in trials)


def equal_time(evidence: Evidence) -> pd.DataFrame:
    """Each L-shaped method's percentage above SPELL, with the sample that suited it best."""
    rivals, rows = evidence.full(EQUAL_TIME)["rivals"], []
    for _, race in rivals.groupby(["network", "iterations"]):
        best = race.loc[race.groupby("rival").dearer.idxmin()].to_dict("records")
        row = {"P": best[0]["network"], "SPELL's iterations": f"{best[0]['iterations']:,}"}
        row["Seconds"] = f"{best[0]['spell_seconds']:,.1f}"
        for own in best:
            above = with_margin(own["dearer"], own["margin"])
            row[NAMES[own["rival"]]] = f"{above} ({own['samples']:,} samples)"
        rows.append(row)
    return pd.DataFrame(rows)
