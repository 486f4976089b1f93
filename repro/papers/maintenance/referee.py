"""A table of our own: every method against the exact optimum."""

import pandas as pd

from repro.papers.evidence import Evidence
from repro.papers.maintenance.experiments import COLD, RANDOM, UNCUT


def misses(evidence: Evidence) -> pd.DataFrame:
    """How often and by how much each method misses, over all the fleets."""
    rows = evidence[RANDOM]["methods"]
    runs = rows[~rows.method.isin([COLD, UNCUT])].groupby("method", sort=False)
    return pd.DataFrame(
        {
            "Mean steps": runs.all_steps.mean(),
            "Not optimal": runs.missed.sum(),
            "Beyond ε": runs.beyond_tolerance.sum(),
            "Worst excess (%)": runs.worst_excess.max(),
        }
    ).rename_axis("Method")
