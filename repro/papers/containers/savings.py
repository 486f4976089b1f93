"""Reads the experiment on weekly replanning: what each policy saves over another."""

from typing import NamedTuple

import pandas as pd

from repro.containers.evaluation.out_of_sample import percent_above
from repro.papers.containers.replanning import REPLANNING
from repro.papers.evidence import Evidence


class Policy(NamedTuple):
    """One of `replanning.POLICIES`, with one of `replanning.HORIZONS`."""

    name: str
    horizon: str = "usual"


def saving(
    evidence: Evidence, network: str, policy: Policy, over: Policy, kind: str = "valued"
) -> tuple[float, float]:
    """A percentage of the other policy's cost, with its 95% margin.

    Args:
        evidence: The results.
        network: One of LINERLIB's.
        policy: The one that saves.
        over: The one with which it is compared, in the same weeks.
        kind: ``two stages``, for one plan in the paper's model; ``weekly``, for half a year of
            plans; or ``valued``, for that with the later cost of the state that it leaves.
    """
    table = evidence.full(REPLANNING)["two_stage" if kind == "two stages" else "runs"]
    table = table[table.network == network]
    own, base = (
        table[(table.policy == name) & (table.horizon == horizon)]
        for name, horizon in (policy, over)
    )
    costs = own.cost.to_numpy()
    if kind == "valued":
        costs = costs + own.afterwards.to_numpy() - base.afterwards.to_numpy()
    above, margin = percent_above(costs, base.cost)
    return -above, margin


def savings(evidence: Evidence, columns: dict[str, tuple]) -> pd.DataFrame:
    """A row for each network. Each column is given by the last arguments of `saving`."""
    rows = []
    for network in evidence.full(REPLANNING).settings["networks"]:
        found = {name: saving(evidence, network, *asked) for name, asked in columns.items()}
        texts = {name: f"{mean:z.1f} ± {margin:.1f}" for name, (mean, margin) in found.items()}
        rows.append({"Network": network} | texts)
    return pd.DataFrame(rows)
