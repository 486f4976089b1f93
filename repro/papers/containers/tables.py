"""Tables 2 to 8 of the paper, computed on our synthetic networks, and our own beside them."""

from collections.abc import Mapping
from functools import partial
from itertools import product
from math import nan
from typing import Any

import pandas as pd

from repro.containers import instances
from repro.containers.evaluation.out_of_sample import percent_above
from repro.containers.methods.options import count_arcs
from repro.containers.two_stage.stages import Stages
from repro.papers.containers import theory
from repro.papers.containers.equal_time import EQUAL_TIME
from repro.papers.containers.experiments import (
    CHECKPOINTS,
    DISTRIBUTIONS,
    NETWORKS,
    SAMPLES,
    SENSITIVITY,
    USUAL_VARIATION,
)
from repro.papers.containers.notation import TABLE_1
from repro.papers.containers.outcomes import (
    COST_COLUMNS,
    COST_TABLES,
    NAMES,
    TABLE_8_METHODS,
    Trial,
    recorded,
    seed_trials,
    trial,
)
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table

Row = Mapping[str, Any]

_STRONG, _SAMPLE, _PACE = NAMES["l-shaped-strong"], "L-shaped sample", "Seconds an iteration"
_MEASURED = "L-shaped, measured"
_COMPARED = ("mean-value", "l-shaped", "spell-non", "spell", "l-shaped-strong", "spell-refined")
_NO_MATCH = "Our networks are synthetic, so no single cell can match the paper's."


def network_sizes(seed: int = 0) -> pd.DataFrame:
    """Table 2, counted on our networks, with two more measures of their size."""
    columns = {}
    for name in NETWORKS:
        liner = instances.synthetic(name, seed)
        regions = instances.places().region[liner.calls["port"]].groupby(liner.calls["service"])
        crosses = regions.nunique() > 1
        columns[name] = {
            "Number of ports": len(liner.index.ports),
            "Total services": len(liner.index.services),
            "Across-region services": int(crosses.sum()),
            "Intraregion services": int((~crosses).sum()),
            "Size of container": len(liner.index.sizes),
            "Planning horizon (weeks)": liner.weeks,
            "Variables in one scenario": count_arcs(liner),
            "Dimensions of the state": len(Stages(liner).state_columns),
        }
    return pd.DataFrame(columns).rename_axis("Test instance").reset_index()


def _network(name: str, plans: Trial) -> str:
    return f"{name}, split" if plans.settings["split"] else name


def _sample(plans: Trial) -> float:
    return plans.stop("l-shaped").samples if "l-shaped" in plans else nan


def cost_table(evidence: Evidence, distribution: str) -> pd.DataFrame:
    """Table 3, 5 or 6: each plan's cost after the paper's 2,000 iterations, and its gap."""
    rows = []
    for name in NETWORKS:
        plans = trial(evidence, name, distribution)
        dollars = {
            column: plans.at_papers_samples(method).mean() if method in plans else nan
            for column, method in (COST_COLUMNS | {_STRONG: "l-shaped-strong"}).items()
        }
        gaps = {column: 100 * (cost / dollars["PB"] - 1) for column, cost in dollars.items()}
        network = {"P": _network(name, plans)}
        rows.append(network | {"Row": "cost (US$)", **dollars, _SAMPLE: _sample(plans)})
        rows.append(network | {"Row": "gap (%)", **gaps, "PB": nan})
    return pd.DataFrame(rows)


def _cost_format(row: Row, _: str) -> str:
    return ".3f" if row["Row"] == "gap (%)" else ",.0f"


def time_table(evidence: Evidence, *distributions: str) -> pd.DataFrame:
    """Table 4, or with several distributions Table 7, in processor seconds."""
    rows = []
    for distribution, name in product(distributions, NETWORKS):
        plans = recorded(evidence, name, distribution)
        row: dict[str, Any] = {"P": _network(name, plans), "Distribution": distribution}
        for method in ("l-shaped", "spell-non", "spell"):
            row[NAMES[method]] = plans.seconds(method) if method in plans else nan
        stop = plans.stop("l-shaped", SAMPLES) if "l-shaped" in plans else None
        row[_MEASURED], row[_SAMPLE] = stop.seconds if stop else nan, _sample(plans)
        row["L-shaped cuts"] = stop.iterations if stop else nan
        is_done = (
            stop == plans.stop("l-shaped") and plans.has_finished("l-shaped") if stop else None
        )
        rows.append(row | {"Converged": {True: "yes", False: "no", None: ""}[is_done]})
    return pd.DataFrame(rows).drop(columns=["Distribution"] * (len(distributions) == 1))


def _estimate(seconds: float) -> str:
    """A template that marks a value as an estimate, and gives it two significant digits."""
    # The field at the end takes the exact value, and shows none of it.
    return f"about {float(f'{seconds:.2g}'):,.{int(seconds < 10)}f}" + "{!s:.0}"


def _time_format(row: Row, column: str) -> str:
    if column == NAMES["l-shaped"] and row[_SAMPLE] != SAMPLES:
        return _estimate(row[column])
    return ",.0f" if column in (_SAMPLE, "L-shaped cuts") else ",.1f"


def convergence_table(evidence: Evidence) -> pd.DataFrame:
    """Table 8: the gap to the posterior bound at each checkpoint, and an iteration's time."""
    rows = []
    for name, (label, method) in product(NETWORKS, TABLE_8_METHODS.items()):
        plans, timed = trial(evidence, name), recorded(evidence, name)
        row: dict[str, Any] = {"Problem": _network(name, plans), "Algorithm": label}
        for count in CHECKPOINTS:
            costs = plans.after(method, count) if {method, "posterior"} <= {*plans.costs} else None
            row[str(count)] = nan if costs is None else percent_above(costs, plans["posterior"])[0]
        row |= dict.fromkeys((_PACE, "Measured seconds", "Sample", "Cuts made"), nan)
        if method != "myopic" and method in timed:
            stop = timed.stop(method)
            row[_PACE] = stop.at_full_sample / stop.iterations
            row["Measured seconds"] = stop.seconds / stop.iterations
        if method == "l-shaped" and method in plans:
            row["Sample"], row["Cuts made"] = _sample(plans), plans.stop(method).iterations
        rows.append(row)
    return pd.DataFrame(rows)


def _convergence_format(row: Row, column: str) -> str:
    if column == _PACE and row["Algorithm"] == "L-shaped" and row["Sample"] != SAMPLES:
        return _estimate(row[column])
    if column in (_PACE, "Measured seconds"):
        return "{:#.2g}" if row[column] < 1 else ",.1f"
    return ",.0f" if column in ("Sample", "Cuts made") else ".2f"


def efforts(evidence: Evidence) -> pd.DataFrame:
    """How many scenarios and iterations each method had."""
    rows = []
    for name, distribution in product(NETWORKS, DISTRIBUTIONS):
        plans = trial(evidence, name, distribution)
        if not plans.costs:
            continue
        row = {"P": _network(name, plans), "Distribution": distribution}
        row["SPELL"] = f"{plans.stop('spell').iterations:,}" if "spell" in plans else ""
        for method in ("l-shaped", "l-shaped-strong"):
            row[NAMES[method]] = ""
            if method in plans:
                stop, end = plans.stop(method), "" if plans.has_finished(method) else ", stopped"
                row[NAMES[method]] = f"{stop.samples:,} × {stop.iterations:,}{end}"
        rows.append(row | {"Evaluation": f"{plans.settings['scenarios']:,}"})
    return pd.DataFrame(rows)


def distances(evidence: Evidence, methods: tuple[str, ...] = _COMPARED) -> pd.DataFrame:
    """Each method's percentage above the best known plan, under the normal distribution."""
    rows = []
    for method in methods:
        row: dict[str, Any] = {"Method": NAMES[method]}
        for name in NETWORKS:
            plans, found = trial(evidence, name), (nan, nan)
            if method in plans:
                found = percent_above(plans.at_papers_samples(method), plans.best)
            row[name], row[f"{name} margin"] = found
        rows.append(row)
    return pd.DataFrame(rows)


def in_equal_time(evidence: Evidence) -> pd.DataFrame:
    """Each L-shaped method's percentage above SPELL, with the sample that suited it best."""
    runs = evidence.full(EQUAL_TIME)["rivals"]
    best = runs.loc[runs.groupby(["rival", "network", "iterations"]).dearer.idxmin()]
    headings = {
        "rival": "Method",
        "network": "P",
        "iterations": "SPELL's iterations",
        "spell_seconds": "Seconds",
        "samples": "Best sample",
        "dearer": "Dearer than SPELL (%)",
        "margin": "Margin",
    }
    best = best.assign(rival=best.rival.map(NAMES))
    return best[list(headings)].rename(columns=headings).reset_index(drop=True)


def limits(evidence: Evidence) -> pd.DataFrame:
    """How near to the optimum SPELL ends on the two-port problem, under each reading."""
    rows = []
    for (form, name), runs in evidence.full(theory.LIMIT)["ends"].groupby(
        ["form", "variant"], sort=False
    ):
        variant = theory.VARIANTS[str(name)]
        step_6 = "held" if variant.holds_subgradient else "drawn again"
        rows.append(
            {
                "Problem": form,
                "Slope at a breakpoint": "above" if variant.slope == "above" else "either",
                "Subgradient in Step 6": step_6,
                "Runs": len(runs),
                "Converged": int((runs.distance < theory.NEAR).sum()),
                "Least distance": runs.distance.min(),
                "Greatest distance": runs.distance.max(),
            }
        )
    return pd.DataFrame(rows)


def gap_with(evidence: Evidence, setting: str, value: float) -> float:
    """SPELL's percentage above the sampled optimum of P1, with another δ or c.

    Args:
        evidence: The results.
        setting: ``delta`` or ``curvature``.
        value: One of those that the experiment on sensitivity tried.
    """
    results = evidence.full(SENSITIVITY)
    optimum = Trial(results, setting="variation", value=USUAL_VARIATION)["l-shaped-strong"]
    return percent_above(Trial(results, setting=setting, value=value)["spell"], optimum)[0]


def worst_seed(evidence: Evidence, method: str) -> float:
    """A method's largest percentage above the sampled optimum, on five networks like P1."""
    trials = seed_trials(evidence)
    return max(percent_above(plans[method], plans["l-shaped-strong"])[0] for plans in trials)


def _costs_under(distribution: str) -> Table:
    name = COST_TABLES[distribution]
    return Table(
        name,
        partial(cost_table, distribution=distribution),
        f"Table {name[-1]}. The expected cost of each plan under the {distribution} distribution, "
        "and its gap to the posterior bound (PB). SPELL and SPELL-NON have 2,000 iterations. The "
        "L-shaped method is the paper's, with up to 2,000 cuts on a sample of the size in the last "
        f"column. The strong form is our own. {_NO_MATCH}",
        _cost_format,
    )


_ABOUT = (
    "A time marked 'about' is an estimate: the L-shaped method's measured time, scaled from its "
    "smaller sample to the paper's 2,000 scenarios at the same number of cuts. A run that had not "
    "converged would need longer still."
)
TABLE_4 = Table(
    "table-4",
    lambda evidence: time_table(evidence, DISTRIBUTIONS[0]),
    f"Table 4. Processor seconds for the plans of Table 3. {_ABOUT} The paper's times are for "
    "Java and CPLEX on other networks, so only the ratios can be compared.",
    _time_format,
)
DISTANCES = Table(
    "distance-from-best",
    distances,
    "The percentage by which each plan costs more than the cheapest that any method found, under "
    "the normal distribution, with its 95% margin. SPELL and SPELL-NON have 2,000 iterations.",
    ".3f",
)
IN_EQUAL_TIME = Table(
    "equal-time",
    in_equal_time,
    "The two L-shaped methods, when each has the processor time that SPELL takes. A negative "
    "percentage means a cheaper plan than SPELL's. The margin is that of a 95% interval.",
    {"SPELL's iterations": ",", "Seconds": ",.1f", "Best sample": ","}
    | dict.fromkeys(("Dearer than SPELL (%)", "Margin"), ".3f"),
)
TABLES = [
    TABLE_1,
    Table(
        "table-2",
        lambda _: network_sizes(),
        "Table 2. The sizes of our three synthetic networks, which were built to match the "
        "paper's. 'Size of container' is the number of different sizes. The last two rows are "
        "not in the paper.",
        dict.fromkeys(NETWORKS, ","),
    ),
    _costs_under("normal"),
    TABLE_4,
    _costs_under("exponential"),
    _costs_under("uniform"),
    Table(
        "table-7",
        lambda evidence: time_table(evidence, *DISTRIBUTIONS[1:]),
        f"Table 7. Processor seconds for the plans of Tables 5 and 6. {_ABOUT} Where SPELL never "
        "projected, one run serves for SPELL-NON too.",
        _time_format,
    ),
    Table(
        "table-8",
        convergence_table,
        "Table 8. The gap to the posterior bound, in percent, after each number of iterations, "
        "under the normal distribution. An iteration is one scenario for SPELL, and one cut for "
        "the L-shaped method, which keeps its last plan once it has converged. The myopic plan "
        f"uses no scenario, so it never changes. {_ABOUT} {_NO_MATCH}",
        _convergence_format,
    ),
    Table(
        "sample-sizes",
        efforts,
        "The size of our runs: SPELL's iterations, each L-shaped method's sample × its rounds of "
        "cuts, and the new scenarios on which every plan is evaluated. An L-shaped method "
        "converged to 0.01% on its own sample, unless it is marked as stopped.",
    ),
    DISTANCES,
    IN_EQUAL_TIME,
    Table(
        "theorem-1",
        limits,
        "SPELL on the two-port problem, under each reading of Steps 5 and 6. A run's distance is "
        "the farthest that the last tenth of its plans stray from the optimum, in containers. It "
        "has converged if that is less than a half.",
        ".2f",
    ),
]


# The same tables as text, for a notebook that shows a frame without giving it formats.
def costs(evidence: Evidence, *distributions: str) -> pd.DataFrame:
    parts = {d: _costs_under(d).as_text(cost_table(evidence, d)) for d in distributions}
    return pd.concat(parts, names=["Distribution", None]).droplevel(1)


def times(evidence: Evidence, *distributions: str) -> pd.DataFrame:
    return TABLE_4.as_text(time_table(evidence, *distributions))


def against_best(evidence: Evidence, *methods: str) -> pd.DataFrame:
    return DISTANCES.as_text(distances(evidence, methods))


def equal_time(evidence: Evidence) -> pd.DataFrame:
    return IN_EQUAL_TIME.as_text(in_equal_time(evidence))
