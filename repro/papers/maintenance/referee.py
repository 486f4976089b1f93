"""The chapter's own tables: every method against the exact optimum."""

import pandas as pd

from repro.papers.evidence import Evidence
from repro.papers.maintenance.experiments import COLD, RANDOM, SITUATIONS, STRESS
from repro.papers.maintenance.situations import SKETCHES


def misses(evidence: Evidence) -> pd.DataFrame:
    """How often and by how much each method misses, over all the fleets."""
    rows = evidence[RANDOM]["methods"]
    runs = rows[rows.method != COLD].groupby("method", sort=False)
    return pd.DataFrame(
        {
            "Mean steps": runs.all_steps.mean(),
            "Not optimal": runs.missed.sum(),
            "Beyond ε": runs.beyond_tolerance.sum(),
            "Mean excess (%)": runs.mean_excess.mean(),
            "Worst excess (%)": runs.worst_excess.max(),
        }
    ).rename_axis("Method")


def situation_counts(evidence: Evidence) -> pd.DataFrame:
    counts = evidence[SITUATIONS]["counts"].sum()
    return pd.DataFrame(
        {"Figure": figures, "Situation": name, "Times seen": int(counts[name])}
        for name, figures in SKETCHES.items()
    )


def stress_results(evidence: Evidence) -> pd.DataFrame:
    runs = evidence.full(STRESS)["fleets"].groupby("tolerance")
    table = pd.DataFrame(
        {
            "Fleets": runs.fleets.sum(),
            "Needed a search": runs.searched.sum(),
            "Beyond ε": runs.broken.sum(),
            "Worst miss of a search, over ε": runs.worst_share.max(),
        }
    )
    return table.rename_axis("ε").reset_index()
