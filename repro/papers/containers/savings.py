"""Reads the experiment on weekly replanning: what each policy saves over another."""

from functools import partial
from itertools import product
from math import isnan, nan
from typing import NamedTuple

import pandas as pd

from repro.containers.evaluation.out_of_sample import percent_above
from repro.papers.containers.replanning import ASSUMPTIONS, REPLANNING, REPLANNING_ASSUMPTIONS
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table


class Policy(NamedTuple):
    """One of `replanning.POLICIES`, with one of `replanning.HORIZONS`."""

    name: str
    horizon: str = "usual"


MEAN_VALUE, REFINED, BUFFER = map(Policy, ("mean-value", "spell-refined", "safety-stock"))
_FAR = {policy: policy._replace(horizon="long") for policy in (MEAN_VALUE, REFINED, BUFFER)}
# For each column of the two tables, the last arguments of `saving`.
USUAL_HORIZON = {
    "SPELL, two stages": (REFINED, MEAN_VALUE, "two stages"),
    "SPELL, weekly": (REFINED, MEAN_VALUE, "weekly"),
    "SPELL, end valued": (REFINED, MEAN_VALUE),
    "Safety stock, end valued": (BUFFER, MEAN_VALUE),
    "Myopic, end valued": (Policy("myopic"), MEAN_VALUE),
}
LONG_HORIZON = {
    "Mean value, over its shorter horizon": (_FAR[MEAN_VALUE], MEAN_VALUE),
    "Safety stock, over mean value": (_FAR[BUFFER], _FAR[MEAN_VALUE]),
    "SPELL, over mean value": (_FAR[REFINED], _FAR[MEAN_VALUE]),
    "SPELL, over safety stock": (_FAR[REFINED], _FAR[BUFFER]),
}


def saving(
    evidence: Evidence,
    network: str,
    policy: Policy,
    over: Policy,
    kind: str = "valued",
    assumption: str = "",
) -> tuple[float, float]:
    """A percentage of the other policy's cost, with its 95% margin.

    Args:
        evidence: The results.
        network: One of LINERLIB's.
        policy: The one that saves.
        over: The one with which it is compared, in the same weeks.
        kind: ``two stages``, for one plan in the paper's model; ``weekly``, for half a year of
            plans; or ``valued``, for that with the later cost of the state that it leaves.
        assumption: One of `replanning.ASSUMPTIONS`, in place of the usual ones.
    """
    results = evidence.full(REPLANNING_ASSUMPTIONS if assumption else REPLANNING)
    table = results["two_stage" if kind == "two stages" else "runs"]
    table = table[table.network == network]
    if assumption:
        table = table[table.assumption == assumption]
    own, base = (
        table[(table.policy == name) & (table.horizon == horizon)]
        for name, horizon in (policy, over)
    )
    if own.empty or base.empty:
        return nan, nan
    costs = own.cost.to_numpy()
    if kind == "valued":
        costs = costs + own.afterwards.to_numpy() - base.afterwards.to_numpy()
    above, margin = percent_above(costs, base.cost)
    return -above, margin


def _text(mean: float, margin: float) -> str:
    return "" if isnan(mean) else f"{mean:z.1f} ± {margin:.1f}"


def savings(evidence: Evidence, columns: dict[str, tuple]) -> pd.DataFrame:
    """A row for each network. Each column is given by the last arguments of `saving`."""
    rows = []
    for network in evidence.full(REPLANNING).settings["networks"]:
        found = {name: _text(*saving(evidence, network, *ask)) for name, ask in columns.items()}
        rows.append({"Network": network} | found)
    return pd.DataFrame(rows)


def by_assumption(evidence: Evidence) -> pd.DataFrame:
    """Refined SPELL's saving over the mean-value plan, with our assumptions and with others."""
    settings, rows = evidence.full(REPLANNING_ASSUMPTIONS).settings, []
    columns = {
        "Two stages": (REFINED, MEAN_VALUE, "two stages"),
        "Weekly": (REFINED, MEAN_VALUE, "weekly"),
        "Weekly, 26 weeks ahead, end valued": (_FAR[REFINED], _FAR[MEAN_VALUE], "valued"),
    }
    for network, name in product(settings["networks"], ("", *settings["assumptions"])):
        found = {c: _text(*saving(evidence, network, *ask, name)) for c, ask in columns.items()}
        words = ASSUMPTIONS[name][0] if name else "Our usual ones"
        rows.append({"Network": network, "Assumptions": words} | found)
    return pd.DataFrame(rows)


_CAVEAT = (
    "The costs of empties are our assumptions, and WorldSmall rests on seven demands that LINERLIB "
    "itself calls wrong."
)
TABLES = [
    Table(
        "replanning",
        partial(savings, columns=USUAL_HORIZON),
        "The percentage of the mean-value policy's cost that each policy saves on the networks of "
        "LINERLIB (Brouer et al., 2014), with its 95% margin. SPELL is our refined form, and each "
        f"plan looks a week beyond the longest round trip, or 12 weeks at most. {_CAVEAT}",
    ),
    Table(
        "replanning-long-horizon",
        partial(savings, columns=LONG_HORIZON),
        "The percentage saved by weekly plans that look 26 weeks ahead, with the end valued, and "
        f"its 95% margin. SPELL is our refined form. {_CAVEAT}",
    ),
    Table(
        "replanning-assumptions",
        by_assumption,
        "The percentage that refined SPELL saves over the mean-value policy, with its 95% margin, "
        "when one assumption changes. Our usual ones are a variation of 30% and a lease of 1,500 "
        "dollars.",
    ),
]
