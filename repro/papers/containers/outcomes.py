"""Reads the experiments' results: the costs and times of each method's plans."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from repro._support.arrays import Floats
from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Cell
from repro.ledger.compare import SIGNIFICANCE, mean_interval, untested
from repro.papers.containers.experiments import NETWORKS, SAMPLES, SEEDS, effort_under
from repro.papers.containers.fair_tests import NEARNESS, RACE
from repro.papers.containers.readings import MYOPIA
from repro.papers.evidence import Evidence
from repro.runner import Results, remembered

NAMES = {
    "posterior": "Posterior bound",
    "myopic": "Myopic",
    "mean-value": "Mean value",
    "l-shaped": "L-shaped, textbook",
    "l-shaped-strong": "L-shaped, strong",
    "shape": "SHAPE",
    "spell-non": "SPELL-NON",
    "spell": "SPELL",
    "spell-refined": "SPELL, refined",
}
# The cost tables get the L-shaped method at its best. Times and cuts are the textbook form's.
COST_COLUMNS = {
    "PB": "posterior",
    "Myopic": "myopic",
    "L-shaped": "l-shaped-strong",
    "SPELL-NON": "spell-non",
    "SPELL": "spell",
}
COST_TABLES = {"normal": "table-3", "exponential": "table-5", "uniform": "table-6"}
# The confidence of a margin whose each end is that of `mean_interval`.
SURE = 1 - 2 * SIGNIFICANCE


class Trial:
    """The plans that met one set of scenarios, by method and then by iterations."""

    def __init__(self, results: Results, table: str = "costs", **key: Any) -> None:
        costs, plans = (_select(results.tables[name], key) for name in (table, "plans"))
        self.settings = effort_under(key.get("distribution", "normal"), results.settings)
        self.costs: dict[str, dict[int, Floats]] = {}
        for (method, iterations), rows in costs.groupby(["plan", "iterations"]):
            self.costs.setdefault(str(method), {})[int(str(iterations))] = rows.cost.to_numpy()
        self.ends = plans.sort_values("iterations").groupby("plan").last()
        if (
            "spell" in self.costs
            and "spell-non" not in self.costs
            and not self.ends.projections["spell"]
        ):
            self.costs["spell-non"] = self.costs["spell"]
            self.ends.loc["spell-non"] = self.ends.loc["spell"]

    def __getitem__(self, method: str) -> Floats:
        """The costs of a method's last plan."""
        return self.costs[method][max(self.costs[method])]

    def at_papers_samples(self, method: str) -> Floats:
        """The costs of its plan after 2,000 iterations, or of its last if that was not kept."""
        return self.costs[method].get(SAMPLES, self[method])

    @property
    def best(self) -> Floats:
        plans = (self[method] for method in self.costs if method != "posterior")
        return min(plans, key=lambda costs: costs.mean())

    def after(self, method: str, iterations: int) -> Floats | None:
        """None if the run was cut off sooner. A method that had finished keeps its last plan."""
        if iterations in self.costs[method]:
            return self.costs[method][iterations]
        return self[method] if self.has_finished(method) else None

    def has_finished(self, method: str) -> bool:
        if method.startswith("l-shaped"):
            allowed = self.settings["textbook_cuts" if method == "l-shaped" else "strong_cuts"]
            return bool(self.ends.iterations[method] < allowed)
        return method in ("myopic", "mean-value")

    def samples(self, method: str) -> int:
        """The scenarios that a method learnt from."""
        name = {"l-shaped": "textbook_samples", "l-shaped-strong": "strong_samples"}.get(method)
        return int(self.settings[name] if name else self.ends.iterations[method])

    def seconds_a_sample(self, method: str) -> float:
        return float(self.ends.learning_seconds[method] / self.samples(method))

    def is_cheaper(self, method: str, than: str) -> bool:
        return percent_interval(self[method], self[than])[1] < 0

    def above_bound(self, method: str) -> Floats:
        return self[method] - self["posterior"]


def percent_interval(costs: Floats, reference: Floats) -> tuple[float, float]:
    """Where the mean paired difference lies, as percentages of the reference's mean."""
    return mean_interval(100 * (costs - reference) / reference.mean())


def if_decided(cells: Sequence[Cell], is_refuted: bool) -> Sequence[Cell]:
    """Cells that fail only for too wide an interval are no disagreement, and so go untested."""
    if is_refuted or all(cell.agrees for cell in cells):
        return cells
    return untested((cell.printed for cell in cells), (cell.ours for cell in cells))


def _select(table: pd.DataFrame, key: dict[str, Any]) -> pd.DataFrame:
    for name, value in key.items():
        table = table[table[name] == value]
    return table


@remembered
def _trial(results: Results, distribution: str) -> Trial:
    return Trial(results, distribution=distribution)


def trial(evidence: Evidence, network: str, distribution: str = "normal") -> Trial:
    """P1 is computed at the paper's size in both profiles. P2 and P3 need the full one."""
    if network != "P1":
        return recorded(evidence, network, distribution)
    return _trial(evidence[NETWORKS[network]], distribution)


def recorded(evidence: Evidence, network: str, distribution: str = "normal") -> Trial:
    return _trial(evidence.full(NETWORKS[network]), distribution)


def seed_trials(evidence: Evidence) -> list[Trial]:
    results = evidence.full(SEEDS)
    return [Trial(results, network=number) for number in results.tasks.network.unique()]


def nearness(evidence: Evidence, network: str, distribution: str) -> tuple[Floats, Floats]:
    """The costs of SPELL at the paper's samples, and of the cheapest other plan that we have."""
    plans = recorded(evidence, network, distribution)
    if network == "P1":
        plans = Trial(evidence.full(NEARNESS), distribution=distribution)
    own = plans.at_papers_samples("spell")
    others = [plans[m] for m in ("l-shaped-strong", "spell-refined", "spell") if m in plans.costs]
    return own, min((costs for costs in others if costs is not own), key=lambda costs: costs.mean())


def race_costs(evidence: Evidence, network: str) -> pd.DataFrame:
    """A row for each checkpoint of the race, and a column for each method."""
    costs = _select(evidence.full(RACE)["costs"], {"network": network})
    return costs.pivot(index="iterations", columns="method", values="cost")


def savings_over_myopic(evidence: Evidence) -> pd.DataFrame:
    """SPELL's saving in percent, by network and by reading of “myopic”."""
    every_week, rows = evidence.full(MYOPIA)["costs"], {}
    for network in NETWORKS:
        plans = recorded(evidence, network)
        rivals = {
            "Myopic in week 1": plans["myopic"],
            "Mean value": plans["mean-value"],
            "Myopic in every week": _select(every_week, {"network": network}).cost.to_numpy(),
        }
        rows[network] = {
            name: -percent_above(plans["spell"], own)[0] for name, own in rivals.items()
        }
    return pd.DataFrame(rows).T


def gap_text(costs: Floats, reference: Floats, confidence: float = 0.95) -> str:
    return with_margin(*percent_above(costs, reference, confidence))


def with_margin(gap: float, margin: float) -> str:
    places = 1 if abs(gap) >= 10 else 2 if abs(gap) >= 0.3 else 3
    return f"{gap:z.{places}f} ± {margin:.{places}f}"
