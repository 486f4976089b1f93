"""What the paper's tables say about each other. None of this needs the withheld data."""

from typing import Final

from repro.containers import instances
from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Printed,
    Proof,
    Weight,
    claim,
    digits,
    holds,
    published,
    within,
)
from repro.papers.containers.experiments import NETWORKS
from repro.papers.containers.outcomes import COST_TABLES
from repro.papers.evidence import Evidence

_ODD_COST = ("table-5", "P2", "Myopic")
_ODD_GAP = ("table-6", "P2", "L-shaped")
_ARITHMETIC: Final = "arithmetic"


def cost(table: str, network: str, column: str) -> Printed:
    """A printed cost.

    Args:
        table: table-3, table-5 or table-6.
        network: P1, P2 or P3.
        column: A method's heading, such as ``SPELL``.
    """
    return published("containers", table)[f"{network}, cost (US$)", column]


def gap(table: str, network: str, column: str) -> Printed:
    """A printed gap to the posterior bound.

    Args:
        table: table-3, table-5 or table-6.
        network: P1, P2 or P3.
        column: A method's heading, such as ``SPELL``.
    """
    return published("containers", table)[f"{network}, gap (%)", column]


def percent_gap(own: float, bound: float) -> float:
    return 100 * (own / bound - 1)


def _recomputed_gap(table: str, network: str, column: str) -> Cell:
    """A printed gap, beside the one that the printed costs give.

    Args:
        table: table-3, table-5 or table-6.
        network: P1, P2 or P3.
        column: A method's heading, such as ``SPELL``.
    """
    own, bound = (cost(table, network, name).value for name in (column, "PB"))
    return digits(gap(table, network, column), percent_gap(own, bound))


@claim("Table 2", "The numbers of services add up, and P3 has the ports and services named.")
def network_sizes(_: Evidence) -> Finding:
    table, rotations = published("containers", "table-2"), instances.rotations()
    kinds = "Across-region services", "Intraregion services"
    cells = [
        *(
            digits(table["Total services", p], sum(table[k, p].value for k in kinds))
            for p in NETWORKS
        ),
        digits(table["Number of ports", "P3"], len(instances.places())),
        digits(table[kinds[0], "P3"], rotations.weeks.count()),
        digits(table[kinds[1], "P3"], rotations.weeks.isna().sum()),
    ]
    note = (
        "Each total of services must be the sum of its two kinds, and P3 must have as many ports "
        "and services as the paper names under the table. The other figures cannot be checked. "
        "They are the inputs from which we build our synthetic networks."
    )
    tested = {cell.printed for cell in cells}
    given = [cell for cell in table if cell not in tested]
    return Finding(cells, note, given=given, evidence=_ARITHMETIC)


@claim("Tables 3, 5 and 6", "All the printed gaps but two follow from the printed costs.")
def printed_gaps(_: Evidence) -> Finding:
    places = [
        (table, network, column)
        for table in COST_TABLES.values()
        for network in NETWORKS
        for column in published("containers", table).columns[1:]
    ]
    cells = [_recomputed_gap(*place) for place in places if place not in (_ODD_COST, _ODD_GAP)]
    note = (
        "We divide each printed cost by the printed posterior bound in the same row, and "
        "compare the result with the printed gap. This checks the paper's tables against "
        "themselves, and says nothing about our runs. The two exceptions have claims of their own."
    )
    return Finding(cells, note, evidence=_ARITHMETIC)


@claim("Table 5", "Under the exponential distribution, the myopic plan costs 2533863 on P2.")
def table_5_myopic(_: Evidence) -> Finding:
    printed, percent, bound = cost(*_ODD_COST), gap(*_ODD_COST), cost(*_ODD_COST[:2], "PB").value
    implied = bound * (1 + percent.value / 100)
    proof = Proof(
        printed.value < bound,
        f"The cost {printed.text} is below its own lower bound, {bound:.0f}. The gap of "
        f"{percent.text}% beside it implies about {implied:.0f}, so a digit has been lost, "
        "perhaps only in our copy.",
        "No conclusion changes, since the gap beside the cost is plausible.",
        Weight.COPY,
    )
    cell = within(printed, round(implied), bound * percent.unit / 100)
    return Finding(
        [cell],
        "We work out the cost from the printed gap and bound.",
        proof=proof,
        evidence=_ARITHMETIC,
        given=[percent],
    )


@claim("Table 6", "Under the uniform distribution, the L-shaped method's gap on P2 is 0.57%.")
def table_6_gap(_: Evidence) -> Finding:
    cell, own, spell = _recomputed_gap(*_ODD_GAP), cost(*_ODD_GAP), (*_ODD_GAP[:2], "SPELL")
    proof = Proof(
        own.value < cost(*spell).value and cell.printed.value > gap(*spell).value,
        f"The L-shaped method's printed cost is below SPELL's, whose gap is {gap(*spell).text}%, "
        f"so its own gap cannot be {cell.printed.text}%. The costs give {cell.ours}%, so a zero "
        "seems to be missing.",
        "No conclusion changes. The L-shaped method is the cheapest here, as in every other row.",
        Weight.NUMBER,
    )
    return Finding(
        [cell],
        "We work out the gap from the printed cost and bound.",
        proof=proof,
        evidence=_ARITHMETIC,
    )


@claim("§4.2", "SPELL costs 2.67% less than the myopic plan on P1, and 7.57% less on P3.")
def printed_savings(_: Evidence) -> Finding:
    cells, other_way = [], []
    for network in ("P1", "P3"):
        myopic, spell = (cost("table-3", network, name).value for name in ("Myopic", "SPELL"))
        printed = published("containers", "text")[f"saving over myopic, {network}"]
        cells.append(digits(printed, 100 * (1 - spell / myopic)))
        bound = cost("table-3", network, "PB").value
        other_way.append(digits(printed, 100 * (myopic - spell) / bound))
    proof = Proof(
        all(cell.agrees for cell in other_way),
        f"By the costs in Table 3, SPELL is {cells[0].ours} cheaper than the myopic plan on P1, "
        f"and {cells[1].ours} cheaper on P3. The printed figures are instead the savings as "
        f"percentages of the posterior bound, which are {other_way[0].ours} and "
        f"{other_way[1].ours}.",
        "Both savings are a little overstated. The saving still grows from P1 to P3.",
        Weight.NUMBER,
    )
    return Finding(
        cells, "We work out both savings from the printed costs.", proof=proof, evidence=_ARITHMETIC
    )


@claim("Table 8", "After 4,000 iterations, the myopic plan's gaps are those of the earlier tables.")
def table_8_myopic(_: Evidence) -> Finding:
    table = published("containers", "table-8")
    last = {p: table[f"{p}, Myopic", 4000] for p in NETWORKS}
    cells = [digits(last[p], gap("table-3", p, "Myopic").value) for p in NETWORKS]
    nearest = [
        min(
            (gap(name, p, "Myopic").value for name in COST_TABLES.values()),
            key=lambda value: abs(value - last[p].value),
        )
        for p in NETWORKS
    ]
    sources = (
        f"{p} has the gap of the {distribution} distribution"
        for p in NETWORKS
        for distribution, name in COST_TABLES.items()
        if gap(name, p, "Myopic").text == last[p].text
    )
    note = (
        "The paper names no distribution for Table 8. If it is the normal one throughout, the last "
        f"column should repeat Table 3, and on P2 it does not. In fact {', '.join(sources)}. So "
        "the rows may come from different distributions, and nothing need be wrong."
    )
    choices = [
        Choice("the normal distribution in every row", cells),
        Choice(
            "any of the three distributions in each row", [*map(digits, last.values(), nearest)]
        ),
    ]
    question = (
        "Which distribution does each row of Table 8 use? On P2 the myopic gap ends at 7.15%, "
        "which is the value of Table 6, while P1 and P3 end on the values of Table 3."
    )
    return Finding(cells, note, evidence=_ARITHMETIC, choices=choices, question=question)


@claim("Table 8", "After 4,000 cuts on P3, the gap of the L-shaped method is 0.36%.")
def table_8_l_shaped(_: Evidence) -> Finding:
    table, final = published("containers", "table-8"), gap("table-3", "P3", "L-shaped")
    printed, pace = table["P3, L-shaped", 4000], table["P3, L-shaped", "Seconds an iteration"]
    cuts = published("containers", "table-4")["P3", "L-shaped"].value / pace.value
    note = (
        f"Table 3 gives the same method a gap of {final.text}% on P3, ten times smaller, and "
        f"Tables 5 and 6 give nearly the same. By the times in Tables 4 and 8, that run had about "
        f"{cuts:,.0f} cuts, and more cuts cannot worsen the best plan so far. A lost zero would "
        "explain it, since the rows of P1 and P2 do end near Table 3. SPELL's lead on P3 would "
        "then be smaller than it looks. We do not call this an erratum, because Table 8 may give "
        "the latest plan and not the best one."
    )
    question = (
        "Should the L-shaped method's last gap on P3 in Table 8 read 0.036%, as in Table 3? And "
        "does the table give the best plan so far, or the latest?"
    )
    cell = holds(printed, f"{final.text} or less", printed.value <= final.value)
    latest = holds(printed, f"{final.text} or more", printed.value >= final.value)
    choices = [
        Choice("the table gives the best plan so far", [cell]),
        Choice("it gives the latest plan, which may be dearer", [latest]),
    ]
    return Finding([cell], note, evidence=_ARITHMETIC, choices=choices, question=question)


@claim("§4.3", "The results of §4.2 are for the uniform distribution.")
def distribution_of_table_3(_: Evidence) -> Finding:
    text = published("containers", "text")
    printed = text["distribution of §4.2 according to §4.3"]
    earlier = text["distribution of §4.2 earlier in §4.3"]
    is_table_6 = all(
        cost("table-3", p, "SPELL").text == cost("table-6", p, "SPELL").text for p in NETWORKS
    )
    proof = Proof(
        printed.text != earlier.text and not is_table_6,
        f"The paragraph before says that §4.2 used the {earlier.text} distribution. The uniform "
        "one has Table 6, whose costs are not those of Table 3.",
        "No result changes. One word of the sentence should read “normal”.",
        Weight.NOTATION,
    )
    cell = holds(printed, earlier.text, printed.text == earlier.text)
    note = "We compare the sentence with the paragraph before it, and with Tables 3 and 6."
    return Finding([cell], note, proof=proof, given=[earlier], evidence=_ARITHMETIC)


@claim("§4.3", "SPELL-NON takes more time than SPELL.")
def time_of_spell_non(_: Evidence) -> Finding:
    table = published("containers", "table-7")
    faster = table.values("SPELL-NON") < table.values("SPELL")
    found = f"faster in {faster.sum()} of {len(faster)} rows"
    printed = published("containers", "text")["time of the projection, §4.3"]
    proof = Proof(
        bool(faster.all()),
        f"In Table 7, which the sentence describes, SPELL-NON is {found}.",
        "No result changes. The two names are exchanged, and §4.2 has them the right way round.",
        Weight.NOTATION,
    )
    return Finding(
        [holds(printed, found, not faster.any())],
        "We compare the sentence with the printed times that it describes.",
        proof=proof,
        evidence=_ARITHMETIC,
    )
