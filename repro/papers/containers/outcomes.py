"""Reads the experiments' results: the costs and times of each method's plans."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from math import nan
from typing import Any, NamedTuple

import pandas as pd

from repro._support.arrays import Floats
from repro.containers.evaluation.out_of_sample import percent_above
from repro.ledger import Cell
from repro.ledger.compare import SIGNIFICANCE, mean_interval, untested
from repro.papers.containers.experiments import NETWORKS, SAMPLES, SEEDS, effort_under
from repro.papers.containers.fair_tests import NEARNESS, RACE
from repro.papers.containers.long_l_shaped import L_SHAPED
from repro.papers.containers.readings import INPUT_VARIANTS, MYOPIA, OTHER_INPUTS
from repro.papers.evidence import Evidence
from repro.runner import Results, remembered

NAMES = {
    "posterior": "Posterior bound",
    "myopic": "Myopic",
    "mean-value": "Mean value",
    "l-shaped": "L-shaped",
    "l-shaped-strong": "Strong L-shaped (ours)",
    "shape": "SHAPE",
    "spell-non": "SPELL-NON",
    "spell": "SPELL",
    "spell-refined": "Refined SPELL (ours)",
}
# The methods under the headings of Tables 3, 5 and 6, and in the rows of Table 8.
COST_COLUMNS = {
    "PB": "posterior",
    "Myopic": "myopic",
    "L-shaped": "l-shaped",
    "SPELL-NON": "spell-non",
    "SPELL": "spell",
}
TABLE_8_METHODS = {"SPELL": "spell", "L-shaped": "l-shaped", "Myopic": "myopic"}
COST_TABLES = {"normal": "table-3", "exponential": "table-5", "uniform": "table-6"}
# The confidence of a margin whose each end is that of `mean_interval`.
SURE = 1 - 2 * SIGNIFICANCE
PAIRED = (
    "Plans are compared in the same scenarios, and each end of an interval holds with 99.9% "
    "confidence."
)
# How the settings of each L-shaped method begin.
_FORMS = {"l-shaped": "textbook", "l-shaped-strong": "strong"}


class Stopped(NamedTuple):
    """The work that a method had done at a checkpoint, or at its end.

    Attributes:
        iterations: The scenarios of SPELL, or the rounds of cuts of an L-shaped method.
        samples: The different scenarios that it had learnt from.
        seconds: Its processor time.
        scenario_seconds: The part of that time which grows with an L-shaped method's sample.
    """

    iterations: int
    samples: int
    seconds: float
    scenario_seconds: float

    @property
    def at_full_sample(self) -> float:
        """The seconds of as many cuts, if each solved the paper's 2,000 scenarios."""
        return self.seconds + self.scenario_seconds * (SAMPLES / self.samples - 1)


class Trial:
    """The plans that met one set of scenarios.

    Args:
        results: Those of an experiment with the tables ``plans`` and ``costs``.
        table: The table of costs, if it has another name.
        samples: The sample of the L-shaped method, if no setting of its own gives it.
        key: The values that pick the tasks, such as a distribution.

    Attributes:
        costs: By method and iterations, a plan's mean cost in each batch of the scenarios.
        stops: By method and iterations, the work that went into that plan.
        most_cuts: For each L-shaped method, the iterations at which it would have been stopped.
    """

    def __init__(
        self, results: Results, table: str = "costs", samples: int = 0, **key: Any
    ) -> None:
        self.settings = effort_under(key.get("distribution", "normal"), results.settings)
        self._samples = samples
        self.costs: dict[str, dict[int, Floats]] = {}
        self.stops: dict[str, dict[int, Stopped]] = {}
        self.most_cuts = {m: self.settings.get(f"{form}_cuts", 0) for m, form in _FORMS.items()}
        costs, plans = (_select(results.tables.get(name), key) for name in (table, "plans"))
        self._take(costs, plans)
        # A run of SPELL that never projects is also a run of SPELL-NON, step for step.
        if "spell" in self and "spell-non" not in self and not plans.projections.any():
            self.costs["spell-non"] = self.costs["spell"]
            self.stops["spell-non"] = self.stops["spell"]

    def _take(self, costs: pd.DataFrame, plans: pd.DataFrame) -> None:
        for (method, iterations), rows in costs.groupby(["plan", "iterations"]):
            self.costs.setdefault(str(method), {})[int(str(iterations))] = rows.cost.to_numpy()
        for row in plans.to_dict("records"):
            method, iterations = row["plan"], int(row["iterations"])
            setting = iterations
            if method in _FORMS:
                setting = self.settings.get(f"{_FORMS[method]}_samples", self._samples)
            seconds = row.get("learning_seconds", nan)
            solving = row.get("scenario_seconds", seconds) if method in _FORMS else 0.0
            stop = Stopped(iterations, int(row.get("samples", setting)), seconds, solving)
            self.stops.setdefault(method, {})[iterations] = stop

    def prefer_long_run(self, results: Results, network: str, distribution: str) -> None:
        """Take the L-shaped method's plans from its own experiment, unless ours had more samples.

        Args:
            results: Those of `L_SHAPED`. They must come from this trial's seed.
            network: P1, P2 or P3.
            distribution: That of this trial.
        """
        key = {"network": network, "distribution": distribution}
        runs = replace(results, outcomes=[o for o in results.outcomes if o["key"] == key])
        if not runs.outcomes or self.settings["split"]:
            return
        settings, place = results.settings, list(NETWORKS).index(network)
        count = settings["scenarios"][place]
        own = self.stop("l-shaped").samples if "l-shaped" in self else 0
        if count == self.settings["scenarios"] and runs["plans"].samples[0] >= own:
            self.costs["l-shaped"], self.stops["l-shaped"] = {}, {}
            self._take(runs["costs"], runs["plans"])
            most = settings["cuts"] if distribution == "normal" else settings["other_cuts"][place]
            self.most_cuts["l-shaped"] = most

    def __contains__(self, method: str) -> bool:
        return method in self.costs

    def __getitem__(self, method: str) -> Floats:
        """The costs of a method's last plan."""
        return self.costs[method][max(self.costs[method])]

    def at_papers_samples(self, method: str) -> Floats:
        """The costs of its plan after 2,000 iterations, or of its last if that was not kept."""
        return self.costs[method].get(SAMPLES, self[method])

    def stop(self, method: str, iterations: int | None = None) -> Stopped:
        """The work after so many iterations if that was kept, or else at the end."""
        stops = self.stops[method]
        return stops[iterations if iterations in stops else max(stops)]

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
        if method in _FORMS:
            return bool(self.stop(method).iterations < self.most_cuts[method])
        return method in ("myopic", "mean-value")

    def seconds(self, method: str) -> float:
        """The time for Tables 4 and 7. It is an estimate if an L-shaped sample was not 2,000."""
        return self.stop(method, SAMPLES).at_full_sample

    def is_cheaper(self, method: str, than: str) -> bool:
        """Whether it is so with 99.9% confidence, after the paper's 2,000 iterations."""
        return percent_interval(*map(self.at_papers_samples, (method, than)))[1] < 0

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


def _select(table: pd.DataFrame | None, key: dict[str, Any]) -> pd.DataFrame:
    if table is None:
        return pd.DataFrame(columns=["plan", "iterations"])
    for name, value in key.items():
        table = table[table[name] == value]
    return table


@remembered
def _trial(results: Results, long_run: Results | None, distribution: str) -> Trial:
    """The plans of one network.

    Args:
        results: Those of the experiment p1, p2 or p3.
        long_run: Those of `L_SHAPED`, if they are to be used where they can be compared.
        distribution: Which of the three.
    """
    plans = Trial(results, distribution=distribution)
    if long_run and long_run.identity["seed"] == results.identity["seed"]:
        network = results.identity["experiment"][-2:].upper()
        plans.prefer_long_run(long_run, network, distribution)
    return plans


def trial(evidence: Evidence, network: str, distribution: str = "normal") -> Trial:
    """The plans whose costs the book shows.

    Args:
        evidence: The results.
        network: P1 is computed at the paper's size in both profiles. P2 and P3 need the full one.
        distribution: Which of the three.
    """
    if network != "P1":
        return recorded(evidence, network, distribution)
    return _trial(evidence[NETWORKS[network]], None, distribution)


def recorded(evidence: Evidence, network: str, distribution: str = "normal") -> Trial:
    """The plans of the full profile, whose times do not change from one reading to the next.

    Args:
        evidence: The results.
        network: P1, P2 or P3.
        distribution: Which of the three.
    """
    long_run = None
    # A user's run may lack it, and then has only the shorter runs of its own experiments.
    with suppress(KeyError):
        long_run = evidence.full(L_SHAPED) if network != "P1" else None
    return _trial(evidence.full(NETWORKS[network]), long_run, distribution)


def seed_trials(evidence: Evidence) -> list[Trial]:
    results = evidence.full(SEEDS)
    return [Trial(results, network=number) for number in results.tasks.network.unique()]


def with_other_inputs(evidence: Evidence) -> dict[str, Trial]:
    """The plans on P1 under each other choice of the withheld inputs, by its description."""
    results = evidence.full(OTHER_INPUTS)
    on_p1 = {"network": "P1", "samples": results.settings["iterations"][0]}
    return {
        f"P1 with {INPUT_VARIANTS[name][0]}": Trial(results, **on_p1, choice=name)
        for name in results.tasks.query("network == 'P1'").choice
    }


def nearness(evidence: Evidence, network: str, distribution: str) -> tuple[Floats, Floats, Floats]:
    """The costs of SPELL at the paper's samples, of our cheapest other plan, and of SPELL's start.

    Args:
        evidence: The results.
        network: P1, P2 or P3. On P1, SPELL's cost is the mean of several runs.
        distribution: Which of the three.
    """
    plans = recorded(evidence, network, distribution)
    if network == "P1":
        plans = Trial(evidence.full(NEARNESS), distribution=distribution)
    own = plans.at_papers_samples("spell")
    methods = "l-shaped", "l-shaped-strong", "spell-refined", "spell"
    others = [plans[method] for method in methods if method in plans and plans[method] is not own]
    return own, min(others, key=lambda costs: costs.mean()), plans["mean-value"]


def race_costs(evidence: Evidence, network: str) -> pd.DataFrame:
    """A row for each checkpoint of the race, and a column for each method."""
    costs = _select(evidence.full(RACE)["costs"], {"network": network})
    return costs.pivot(index="iterations", columns="method", values="cost")


def savings_over_myopic(evidence: Evidence) -> pd.DataFrame:
    """SPELL's saving in percent, by network, under our inputs and under two other choices."""
    every_week, stocked, rows = evidence.full(MYOPIA)["costs"], evidence.full(OTHER_INPUTS), {}
    for network in NETWORKS:
        plans = trial(evidence, network)
        stored, ample = (
            recorded(evidence, network),
            Trial(stocked, network=network, choice="ample-stock"),
        )
        pairs = {
            "our inputs": (plans.at_papers_samples("spell"), plans["myopic"]),
            "twice the opening stock": (ample["spell"], ample["myopic"]),
            "a planner who is myopic in every week": (
                stored.at_papers_samples("spell"),
                _select(every_week, {"network": network}).cost.to_numpy(),
            ),
        }
        rows[network] = {name: -percent_above(*pair)[0] for name, pair in pairs.items()}
    return pd.DataFrame(rows).T


def gap_text(costs: Floats, reference: Floats, confidence: float = 0.95) -> str:
    """The percentage by which one plan is dearer than another, with its margin.

    Args:
        costs: Those of the plan, by batch of scenarios.
        reference: Those of the other, in the same batches.
        confidence: That of the margin.
    """
    gap, margin = percent_above(costs, reference, confidence)
    places = 1 if abs(gap) >= 10 else 2 if abs(gap) >= 0.3 else 3
    return f"{gap:z.{places}f} ± {margin:.{places}f}"
