"""The claims of §2 to §5: formulas, bounds, and what the searches can do."""

import numpy as np

from repro.ledger import Finding, Proof, claim, holds, published
from repro.papers.evidence import Evidence
from repro.papers.maintenance.example import five_groups
from repro.papers.maintenance.experiments import RANDOM, SITUATIONS

_OFTEN = 0.1


@claim("§2.2, §3.2", "Equation 2, and the expansion of the running cost.")
def formulas(_: Evidence) -> Finding:
    fleet, text = five_groups(), published("maintenance", "text")
    fixed, wear, _constant = fleet.coefficients
    a, b, share = fleet.running_cost, fleet.cost_growth, fleet.utilization
    idle = fleet.downtime * share
    period = np.sqrt((fleet.setup_cost + fixed.sum()) / wear.sum())
    printed_fixed = fleet.vehicles @ (fleet.maintenance_cost - idle * (a - b * idle))
    printed_period = np.sqrt((fleet.setup_cost + printed_fixed) / wear.sum())
    on_road = share * period - idle
    integral = (a * on_road + b * on_road**2 / 2)[0]
    expansion = (
        share * (a - b * idle) * period + (share * period) ** 2 / 2 - idle * (a - b * idle / 2)
    )[0]
    cells = [
        holds(
            text["equation 2"],
            f"gives {printed_period:.4f}, not {period:.4f}",
            np.isclose(printed_period, period),
        ),
        holds(
            text["expanded integral"],
            f"gives {expansion:,.2f}, not {integral:,.2f}",
            np.isclose(expansion, integral),
        ),
    ]
    proof = Proof(
        not any(cell.agrees for cell in cells),
        f"Equation 2 lacks the 0.5 of C₁, and gives {printed_period:.4f} where §6.1 has "
        f"{text['common cycle'].text}. The expansion lacks b in its square term, and gives "
        f"{expansion:,.2f} for an integral of {integral:,.2f}.",
        "None. C₁, C₂ and equation 26 are right, and the results use those.",
    )
    note = (
        "Both are evaluated on the example's common cycle, the second for its first group. "
        "Either symbol may have been lost from our copy of the text."
    )
    return Finding(cells, note, proof=proof)


@claim("§2.2", "Goyal and Gunasekaran's method often stops after one round, short of the optimum.")
def early_stop(evidence: Evidence) -> Finding:
    runs = evidence[RANDOM]["methods"].query("method == 'goyal-gunasekaran'")
    stopped, fleets = runs.missed_at_once.sum(), runs.fleets.sum()
    printed = published("maintenance", "text")["Goyal and Gunasekaran's method"]
    cell = holds(printed, f"on {stopped:,} of {fleets:,} fleets", stopped >= _OFTEN * fleets)
    return Finding([cell], "We read “often” as one fleet in ten, or more.", "random")


@claim("Lemma 4", "The optimal period lies within the search range.")
def lemma_4(evidence: Evidence) -> Finding:
    counts = evidence[SITUATIONS]["counts"].sum()
    found = f"in {counts.searches - counts.outside:,} of {counts.searches:,} searches"
    cell = holds(published("maintenance", "text")["search range"], found, not counts.outside)
    return Finding([cell], "The exact junction search does not use that range.", "random")


@claim(
    "§5.2.2, Figures 6 to 8 and 12",
    "A jump can overshoot, so that the search must go back or misses a local minimum.",
)
def overshoot(evidence: Evidence) -> Finding:
    counts, text = evidence[SITUATIONS]["counts"].sum(), published("maintenance", "text")
    jumps = counts["the jump is longer than the step"]
    cells = [
        holds(text[name], f"{counts[name]:,} of {jumps:,} jumps", counts[name] > 0)
        for name in ("a jump lands on a rising slope", "a jump passes a local minimum")
    ]
    proof = Proof(
        counts.junctions > 0 and not counts.falls,
        "By equation 11 no multiplier rises with T, so by equation 26 the target of a jump never "
        f"falls as T rises. It fell at {counts.falls:,} of the {counts.junctions:,} junction "
        "points that we listed. So at every period that a jump passes, the minimum of the piece "
        "still lies ahead, and the cost is still falling.",
        "It favours the thesis. The backward search is never needed, and jumps cost the search "
        "none of its accuracy.",
    )
    note = "Each jump in the traces is set against a list of all the local minima of its fleet."
    return Finding(cells, note, "random", proof)
