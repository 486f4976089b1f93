"""The claims of §3.3 about the later rows of the Descent Algorithm."""

from collections.abc import Sequence

import pandas as pd

from repro.flows.discretisation.flow import Flow
from repro.flows.instances import EXAMPLES
from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Printed,
    Proof,
    Weight,
    claim,
    holds,
    published,
    within,
)
from repro.papers.evidence import Evidence
from repro.papers.flows.counterexamples import has_one_optimum
from repro.papers.flows.fits import DESCENT_CUTS, network_of
from repro.papers.flows.printed import BOUNDS, DIGITS, HALVED_START, compared, printed_table
from repro.papers.flows.runs import (
    SAME_RATE,
    descent_flows,
    descent_rows_with,
    first_partition,
    needed_intervals,
    possible_epsilons,
)
from repro.runner import remembered

# The two bounds that contradict their own rows.
_MISPRINTS = (("table-2", "Descent, 4", "AP"), ("table-3", "Descent, 2", "DP"))
# The two extremes among the optima of AP(P), each with the option of `descent` that takes it.
TIE_RULES = {"the optimum of AP(P) with the least α": False, "the one with the greatest α": True}
COMPLETE_EXAMPLES = ("3.1", "3.2")
_ASK_STEPS = (
    "Which step length ε did each iteration of the Descent Algorithm take, and which breakpoints "
    "of the patched partition did the program keep?"
)


@remembered
def flows_of_descent(number: str, greatest_alpha: bool) -> list[Flow]:
    return descent_flows(first_partition(network_of(number), HALVED_START[number]), greatest_alpha)


@remembered
def fitted_descent_rows(number: str) -> pd.DataFrame:
    return descent_rows_with(network_of(number), DESCENT_CUTS.use()[number], HALVED_START[number])


def _later_cells(numbers: Sequence[str], columns: Sequence[str]) -> list[Cell]:
    return [c for n in numbers for c in compared(n, "Descent", fitted_descent_rows(n)[1:], columns)]


def _bounds(numbers: Sequence[str], remark: str) -> Finding:
    possible = []
    for number in numbers:
        partition = first_partition(network_of(number), HALVED_START[number])
        for cut in DESCENT_CUTS.use()[number]:
            least, greatest = possible_epsilons(partition)
            possible.append(least <= cut.epsilon <= greatest)
            partition = cut.of(partition)
    note = (
        "The lower-bound problem AP(P) has many optimal flows, and the step length ε depends on "
        "which of them the solver returns. The paper gives no rule. So we fitted one ε to the gap "
        "of each row, which makes that gap an input, and compared the two bounds. This is a weak "
        "test: once the gap is matched only one bound is left free, and that bound also served to "
        f"choose among the values of ε that fit. {DIGITS} For {sum(possible)} of these "
        f"{len(possible)} steps, some optimum of AP(P) gives our ε by the corrected equation (22). "
        f"{remark}"
    )
    cells = [c for c in _later_cells(numbers, ["DP", "AP"]) if c.printed.place not in _MISPRINTS]
    given = [cell.printed for cell in _later_cells(numbers, ["gap"])]
    return Finding(cells, note, given=given, question=_ASK_STEPS)


@claim(
    "Tables 1 and 2",
    "On Examples 3.1 and 3.2, the Descent Algorithm gives the printed DP and AP after its first "
    "iteration.",
)
def descent_rows(_: Evidence) -> Finding:
    remark = (
        "The second row of Table 2 fits only if each interval is cut near its start, and not near "
        "both ends. The original program may have kept only the breakpoints that its flow used."
    )
    return _bounds(["3.1", "3.2"], remark)


@claim(
    "Table 3",
    "On Example 3.3, the Descent Algorithm gives the printed DP and AP after its first iteration.",
)
def descent_rows_fitted(_: Evidence) -> Finding:
    return _bounds(
        ["3.3"], "These rows had no part in fitting the missing cost, so they lend it some support."
    )


def _before(cell: Printed) -> Printed:
    return published("flows", cell.table)[f"Descent, {int(cell.row[-1]) - 1}", cell.column]


def _more_than_tripled(cell: Printed) -> bool:
    is_later = cell.row.startswith("Descent") and cell.row != "Descent, 1"
    return is_later and cell.column == "# BP" and cell.value > 3 * _before(cell).value


@claim(
    "Tables 1 to 3",
    "After its first iteration, the Descent Algorithm has the printed # BP and # BPR. Four "
    "impossible values of # BP are judged apart.",
)
def descent_breakpoints(_: Evidence) -> Finding:
    cells = _later_cells(EXAMPLES, ["# BP", "# BPR"])
    ours = ", ".join(str(_intervals_in_floats(number)) for number in EXAMPLES)
    printed = ", ".join(printed_table(number)["Descent, 2", "# BP"].text for number in EXAMPLES)
    note = (
        "Our counts belong to the fitted step lengths, which do give the printed bounds. The "
        "original program may have counted two times, or two rates, as different when they "
        "differed only by rounding. We tried that for the times: if shifted times must match to "
        f"the last bit, the second partitions have {ours} intervals, where the tables have "
        f"{printed}. That is too erratic to confirm the guess. The later values of # BP grow by "
        "less than Step 3 implies, which suggests that some breakpoints were dropped."
    )
    cells = [cell for cell in cells if not _more_than_tripled(cell.printed)]
    return Finding(cells, note, question=_ASK_STEPS)


@claim(
    "§3.3",
    "The flows that the Descent Algorithm finds have many more breakpoints than are necessary, and "
    "ever more as it proceeds.",
)
def descent_flow_breakpoints(_: Evidence) -> Finding:
    def under(greatest_alpha: bool) -> list[Cell]:
        counts = {
            number: [needed_intervals(flow) for flow in flows_of_descent(number, greatest_alpha)]
            for number in COMPLETE_EXAMPLES
        }
        found = "; ".join(f"{', '.join(map(str, own))} on Example {n}" for n, own in counts.items())
        doubles = any(own[-1] >= 2 * own[0] for own in counts.values())
        return [holds(published("flows", "text")["breakpoints of Descent's flows"], found, doubles)]

    last = [flows_of_descent(n, rule)[-1] for n in COMPLETE_EXAMPLES for rule in TIE_RULES.values()]
    note = (
        "We run five iterations on Examples 3.1 and 3.2, whose data are complete, and count the "
        "intervals on which every rate is constant. We would accept the statement if that count "
        f"merely doubled on either example. Two rates count as equal if they are within "
        f"{SAME_RATE:g}; the real changes of rate are a hundred times as large or more. The "
        "partition does multiply, but the flow uses hardly any of the new breakpoints. In "
        f"{sum(has_one_optimum(flow.partition) for flow in last)} of the {len(last)} last "
        "iterations the optimal flow is unique, so another solver would find the same one. If we "
        "compare rates to the last bit, our counts grow much as the printed ones do. So we think "
        "that the printed counts measure rounding errors, but we cannot prove it without the "
        "original partitions."
    )
    question = (
        "With what tolerance did the program decide that two neighbouring rates are equal, when it "
        "counted # BPR?"
    )
    choices = [Choice(name, under(rule)) for name, rule in TIE_RULES.items()]
    return Finding(choices[0].cells, note, choices=choices, question=question)


def _intervals_in_floats(number: str) -> int:
    """The size of Descent's second partition, if shifted times must match to the last bit."""
    network, cut = network_of(number), DESCENT_CUTS.use()[number][0]
    shifts = {sign * time for time in network.arcs["transit_time"].tolist() for sign in (1, -1)}
    times: set[float] = set()
    new = set(cut.of(first_partition(network, HALVED_START[number])).times[:-1].tolist())
    while new:
        times |= new
        new = {t + by for t in new for by in shifts if 0 <= t + by < network.horizon} - times
    return len(times)


@claim(
    "Tables 1 to 3",
    "On four occasions, one iteration of the Descent Algorithm more than triples the number of "
    "intervals # BP.",
)
def descent_counts(_: Evidence) -> Finding:
    counts = [cell for number in EXAMPLES for cell in printed_table(number)]
    steps = [(_before(cell).value, cell) for cell in counts if _more_than_tripled(cell)]
    proof = Proof(
        all(cell.value > 3 * before + 1 for before, cell in steps),
        "Step 3 adds at most two breakpoints to each interval, so their number can at most triple, "
        "as §3.2 itself says. The tables go "
        f"from {', from '.join(f'{a:g} to {b.text}' for a, b in steps)}.",
        "Only these counts change. The partition does grow by a factor of two or three.",
        Weight.NUMBER,
    )
    cells = [holds(cell, f"≤ {3 * before:g}", cell.value <= 3 * before) for before, cell in steps]
    return Finding(
        cells,
        "We compare each printed count with the printed count in the row above it.",
        proof=proof,
        evidence="arithmetic",
    )


@claim(
    "Tables 2 and 3",
    "The Descent Algorithm has a DP of 102.92172, an AP of 102.91200 and a gap of 0.001669 in row "
    "4 of Table 2, and 1225.51561, 1225.35080 and 0.262323 in row 2 of Table 3.",
)
def descent_gaps(_: Evidence) -> Finding:
    cells = []
    for table, row, column in _MISPRINTS:
        upper, lower, gap = (published("flows", table)[row, name] for name in BOUNDS)
        wrong, implied = (
            (lower, upper.value - gap.value) if column == "AP" else (upper, lower.value + gap.value)
        )
        cells.append(within(wrong, implied, upper.unit + gap.unit))
    proof = Proof(
        not any(cell.agrees for cell in cells),
        f"The gap is DP − AP, so the rest of each row gives an AP of {cells[0].ours} in Table 2 "
        f"and a DP of {cells[1].ours} in Table 3.",
        "Only one number in each row changes.",
        Weight.NUMBER,
    )
    note = (
        "Arithmetic shows only that each of the two rows does not add up. In Table 2 the misprint "
        "must be in AP, which lies below the AP of the row before. In Table 3 it may be in DP or "
        "in the gap. A fitted step length suggests DP, but the verdict does not rest on that."
    )
    return Finding(cells, note, proof=proof, evidence="arithmetic")
