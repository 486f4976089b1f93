"""The claims of §3.3 about UD and ADR: Tables 1 to 3."""

from collections.abc import Sequence
from functools import partial

import pandas as pd

from repro.flows.instances import EXAMPLES, example
from repro.ledger import Cell, Choice, Claim, Finding, Proof, Weight, claim, holds, published
from repro.papers.evidence import Evidence
from repro.papers.flows.counterexamples import has_one_optimum
from repro.papers.flows.experiments import ROUND_CONSTANT, TABLES, THETAS
from repro.papers.flows.fits import REMOVAL, Removal, network_of
from repro.papers.flows.printed import BOUNDS, DIGITS, HALVED_START, compared, printed_table
from repro.papers.flows.runs import (
    ROWS,
    first_partition,
    removal_rows,
    removal_rows_on_current_gap,
)

# More iterations than ADR needs to reach the last gap of UD.
_ENOUGH_ROWS = 7
# The one θ that comes nearest to the counts of all three tables.
_COMMON_THETA = 0.4
_ASK_COST = "What are the costs of the arcs (8, 9) and (8, 11) in Example 3.3? Our copy lacks both."
_ASK_THETA = (
    "Which θ did ADR use, and does its Step 2 test the gap of the current iteration or that of the "
    "one before?"
)


def _rows(evidence: Evidence, number: str, algorithm: str) -> pd.DataFrame:
    """One algorithm's rows.

    Args:
        evidence: Holds the runs.
        number: That of the example.
        algorithm: UD, Descent or ADR.
    """
    rows = evidence.only(TABLES, example=number)["rows"]
    return rows[rows.algorithm == algorithm]


def fitted_removal_rows(number: str) -> pd.DataFrame:
    return removal_rows(network_of(number), *REMOVAL.use()[number])


def _uniform(number: str, evidence: Evidence) -> Finding:
    rows, first = _rows(evidence, number, "UD"), _rows(evidence, number, "Descent")[:1]
    cells = compared(number, "UD", rows, (*BOUNDS, "# BP"))
    cells += compared(number, "Descent", first, (*BOUNDS, "# BP", "# BPR"))
    given = [printed_table(number)["Descent, 1", "# BP"]] * HALVED_START[number]
    cells = [cell for cell in cells if cell.printed not in given]
    note = DIGITS + HALVED_START[number] * (
        " The Descent Algorithm starts from ten intervals in this table, which we take as an input."
    )
    if number == "3.3":
        changed = evidence.only(TABLES, example=number)["costs"].set_index(["change", "n"])
        lower, moved = (
            (rows.set_index("n")[["DP", "AP"]] - changed.loc[change][["DP", "AP"]])
            .round(6)
            .to_numpy()
            for change in ("round constant", "dearer unused arc")
        )
        falls = " to ".join(f"{fall:g}" for fall in sorted({lower.min(), lower.max()}))
        note += (
            " Our copy gives no cost for arc (8, 11), so we fitted 95/31 + 2.2t to these very "
            f"rows. With the rounder cost {ROUND_CONSTANT:g} + 2.2t, the ten bounds fall by "
            f"{falls}, so the odd constant may be making up for a misprint elsewhere. The cost of "
            "arc (8, 9) is missing too, but that arc is not used: raising its cost to 1,000 moves "
            f"{(moved != 0).sum() or 'none'} of the bounds."
        )
    return Finding(cells, note, given=given, question=_ASK_COST * (number == "3.3"))


def _removal(number: str, evidence: Evidence) -> Finding:
    variants = evidence.only(TABLES, example=number)["variants"].query("everywhere")
    tried = [compared(number, "ADR", rows, BOUNDS) for _, rows in variants.groupby("theta")]
    cells = [min(same, key=lambda cell: bool(cell.agrees)) for same in zip(*tried, strict=True)]
    note = (
        f"{DIGITS} The paper does not give the parameter θ, which decides how often ADR "
        f"removes breakpoints. So the bounds must agree for each of {len(THETAS)} values of θ, "
        f"from {THETAS[0]} to {THETAS[-1]}."
    )
    return Finding(cells, note, question=_ASK_COST * (number == "3.3"))


def _removal_from_the_third_row(number: str, evidence: Evidence) -> Finding:
    second = _rows(evidence, number, "ADR").iloc[1]
    other = {theta: removal_rows_on_current_gap(example(number), theta) for theta in THETAS}
    working = [
        f"{theta:g}"
        for theta, rows in other.items()
        if all(cell.agrees for cell in compared(number, "ADR", rows, BOUNDS))
    ]
    note = (
        f"{DIGITS} Step 2 of ADR tests a gap that has not yet been computed, so it can be read in "
        "two ways. If it tests the gap of the iteration before, the second iteration removes "
        f"breakpoints. That leaves {second['# BP']} intervals, and every later row then comes one "
        "iteration late. The bounds and the counts agree if that one removal is skipped, as it "
        "would have been if rounding had made one unused breakpoint look used. We chose to skip it "
        "after seeing the table, so this is a fit. If Step 2 tests the current gap, nothing need "
        f"be skipped: the bounds then agree for θ = {', '.join(working) or 'none of ours'}, though "
        "not all the counts do."
    )
    cells = compared(number, "ADR", fitted_removal_rows(number), BOUNDS)
    return Finding(cells, note, question=_ASK_THETA)


BY_TABLE = [
    Claim(f"table-{number[-1]}-{name}", f"Table {number[-1]}", text, partial(examine, number))
    for number in EXAMPLES
    for name, text, examine in (
        (
            "uniform",
            f"On Example {number}, Uniform Discretization gives the printed DP, AP, gap and # BP "
            "(# BPR is judged apart), and the Descent Algorithm gives its whole first row.",
            _uniform,
        ),
        (
            "removal",
            f"On Example {number}, ADR gives the printed DP, AP and gap.",
            _removal_from_the_third_row if number == "3.2" else _removal,
        ),
    )
]


def _removal_counts(numbers: Sequence[str], remark: str = "") -> Finding:
    cells = [c for n in numbers for c in compared(n, "ADR", fitted_removal_rows(n), ["# BP"])]
    thetas = " and ".join(f"{REMOVAL.use()[number][0]:g}" for number in numbers)
    note = (
        "Definition 3.5 puts all intervals of a connected network into one class, so ADR halves "
        "every interval. How many it then removes depends on θ, which the paper does not give. We "
        f"fitted θ = {thetas} to these counts.{remark}"
    )
    return Finding(cells, note, question=_ASK_THETA)


@claim("Tables 1 and 2", "On Examples 3.1 and 3.2, ADR keeps the printed number of intervals.")
def removal_counts(_: Evidence) -> Finding:
    common = [
        cell
        for number in EXAMPLES
        for cell in compared(
            number, "ADR", removal_rows(network_of(number), _COMMON_THETA, False), ["# BP"]
        )
    ]
    remark = (
        " No single value that we tried fits both tables exactly. The nearest is θ = "
        f"{_COMMON_THETA:g} with no removal in the second iteration, which gives "
        f"{sum(bool(cell.agrees) for cell in common)} of the {len(common)} counts in all three "
        "tables."
    )
    return _removal_counts(["3.1", "3.2"], remark)


@claim("Table 3", "On Example 3.3, ADR keeps the printed number of intervals.")
def removal_counts_fitted(_: Evidence) -> Finding:
    return _removal_counts(["3.3"])


@claim(
    "Tables 1 and 2",
    "On Examples 3.1 and 3.2, the flows of Uniform Discretization and of ADR need the number of "
    "intervals that the column # BPR gives.",
)
def pieces(evidence: Evidence) -> Finding:
    cells, single = [], []
    for number in ("3.1", "3.2"):
        partition, rows = first_partition(example(number)), _rows(evidence, number, "UD")
        for algorithm in ("UD", "ADR"):
            cells += compared(number, algorithm, rows, ["# BPR"])
        for _ in range(ROWS):
            single.append(has_one_optimum(partition))
            partition = partition.halved
    excess = [cell.printed.value - float(cell.ours) for cell in cells if not cell.agrees]
    uniform, removal = (printed_table("3.1")[row, "# BPR"].text for row in ("UD, 5", "ADR, 5"))
    proof = Proof(
        all(single),
        f"In {sum(single)} of the {len(single)} rows of Uniform Discretization, the upper-bound "
        "problem DP(P) has only one optimal flow, because no cycle of its residual network costs "
        "nothing. The count therefore does not depend on the solver. Yet Table 1 gives one and the "
        f"same flow {uniform} breakpoints under Uniform Discretization and {removal} under ADR. Of "
        f"the {len(excess)} counts that differ from ours, {sum(each > 0 for each in excess)} are "
        "too high, as they would be if rounding errors had made equal rates look different.",
        "Only these counts change. The bounds, and the comparison of the algorithms, stand.",
        Weight.NUMBER,
    )
    note = (
        "We count the intervals on which every rate is constant. In each row ADR has the same cost "
        "as Uniform Discretization, on some of the same breakpoints, so it must have the same flow."
    )
    return Finding(cells, note, proof=proof)


@claim(
    "Table 3",
    "On Example 3.3, the flows of Uniform Discretization and of ADR need the number of intervals "
    "that the column # BPR gives.",
)
def pieces_fitted(evidence: Evidence) -> Finding:
    cells = [
        cell
        for algorithm in ("UD", "ADR")
        for cell in compared("3.3", algorithm, _rows(evidence, "3.3", algorithm), ["# BPR"])
    ]
    note = (
        "We count the intervals on which every rate is constant. The network has one fitted cost, "
        "but these counts had no part in fitting it."
    )
    return Finding(cells, note, question=_ASK_COST)


@claim(
    "§3.3",
    "On all three examples, ADR needs fewer breakpoints than Uniform Discretization and the "
    "Descent Algorithm.",
)
def fewest_breakpoints(evidence: Evidence) -> Finding:
    def needed(rows: pd.DataFrame, gap: float) -> float:
        return rows[rows.gap <= gap]["# BP"].min()

    gaps, others = {}, {}
    for number in EXAMPLES:
        last = _rows(evidence, number, "UD").iloc[-1]
        descent = needed(_rows(evidence, number, "Descent"), last.gap)
        gaps[number], others[number] = last.gap, min(last["# BP"], descent)

    def under(settings: Removal) -> list[Cell]:
        rows = {n: removal_rows(network_of(n), *settings[n], _ENOUGH_ROWS) for n in EXAMPLES}
        own = {n: rows[n][rows[n].gap <= gaps[n]]["# BP"].iloc[0] for n in EXAMPLES}
        found = "; ".join(f"{own[n]} against {others[n]:g}" for n in EXAMPLES)
        fewer = all(own[n] < others[n] for n in EXAMPLES)
        return [holds(published("flows", "text")["fewest breakpoints"], found, fewer)]

    note = (
        "For each example we take the gap that Uniform Discretization reaches in five iterations. "
        "We compare the intervals with which ADR first reaches that gap against the fewer that "
        "either other algorithm needs. The Descent Algorithm uses the corrected equation (22), and "
        "the optimum of AP(P) with the least α. The paper does not give ADR's θ, so we use the "
        "values that were fitted to its tables. The two choices show that the result depends on "
        "it: with a very small θ, ADR hardly ever removes a breakpoint. Example 3.3 also has one "
        "fitted cost."
    )
    choices = [
        Choice(f"θ = {theta:g}", under(dict.fromkeys(EXAMPLES, (theta, True))))
        for theta in (THETAS[0], THETAS[-1])
    ]
    question = f"{_ASK_THETA} {_ASK_COST}"
    return Finding(under(REMOVAL.use()), note, choices=choices, question=question)
