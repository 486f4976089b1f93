"""The claims of §3.3 about the examples' optima."""

from fractions import Fraction

from repro.ledger import Finding, Proof, Weight, claim, digits, holds, published, untested
from repro.papers.evidence import Evidence
from repro.papers.flows.experiments import OPTIMA
from repro.papers.flows.printed import printed_table


def optimum(evidence: Evidence, example: str) -> Fraction:
    row = evidence.only(OPTIMA, example=example)["optima"].iloc[0]
    if not row.checked:
        raise ValueError(f"the optimum of Example {example} failed its check")
    return Fraction(str(row.fraction))


@claim("Example 3.1", "The optimal cost of Example 3.1 is 123.633, with the last 3 recurring.")
def optimum_3_1(evidence: Evidence) -> Finding:
    text, best = published("flows", "text"), optimum(evidence, "3.1")
    places = ("optimum of Example 3.1", "cost after purification")
    cells = [digits(text[place], best) for place in places]
    upper = printed_table("3.1")["UD, 5", "DP"]
    proof = Proof(
        upper.value < cells[0].printed.value,
        f"Table 1 itself reports a feasible flow that costs only {upper.text}. The optimum is "
        f"{best} = {float(best):.4f}: at that cost the upper and the lower bound are equal in "
        "rational arithmetic.",
        "Only the number changes. The flow that Example 4.1 prints is indeed optimal.",
        Weight.NUMBER,
    )
    return Finding(
        cells,
        "The value is printed twice, in Example 3.1 and at the end of Example 4.1.",
        proof=proof,
    )


@claim("Example 3.1", "The optimal flow of Example 3.1 changes its rates only at nine given times.")
def breakpoints_3_1(evidence: Evidence) -> Finding:
    printed = published("flows", "text")["breakpoints of Example 3.1"]
    ours = breakpoints(evidence, "3.1")
    inside = set(ours) <= set(map(Fraction, printed.text.split(",")))
    note = (
        "Every time at which our optimal flow changes a rate must be among the printed ones. Our "
        "flow does not need the one at time 4."
    )
    return Finding([holds(printed, ", ".join(map(str, ours)), inside)], note)


@claim("Example 3.2", "The exact optimum of Example 3.2 is not known.")
def optimum_3_2(evidence: Evidence) -> Finding:
    printed, best = published("flows", "text")["optimum of Example 3.2"], optimum(evidence, "3.2")
    table = printed_table("3.2")
    note = (
        "The paper states no value, so there is nothing to test, but we can supply the answer. We "
        "prove it in rational arithmetic. The closest bounds in Table 2 are "
        f"{table.values('AP').max():.5f} and {table.values('DP').min():.5f}."
    )
    question = (
        "Does Example 3.2 have the demand that Example 4.1 implies for Example 3.1, of 4 per unit "
        "of time at node 4 from time 8 to 10? Our optimum assumes so."
    )
    return Finding(untested([printed], [f"{best} = {float(best):.7f}"]), note, question=question)


def breakpoints(evidence: Evidence, example: str) -> list[Fraction]:
    times = evidence.only(OPTIMA, example=example)["breakpoints"].time
    return [Fraction(time).limit_denominator(10**6) for time in times]
