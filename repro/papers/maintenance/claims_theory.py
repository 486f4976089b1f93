"""The claims of §2 to §5: formulas, bounds, and what the searches can do."""

import numpy as np
import pandas as pd

from repro.ledger import Finding, Proof, Weight, always, claim, holds, published
from repro.maintenance.instances import wide_batch
from repro.papers.evidence import Evidence
from repro.papers.maintenance.comparison import random_fleets
from repro.papers.maintenance.example import five_groups
from repro.papers.maintenance.experiments import RANDOM, SITUATIONS, STRESS
from repro.papers.maintenance.lemmas import try_lemmas
from repro.papers.maintenance.printed_tables import rate_interval
from repro.runner import remembered

_OFTEN = 0.1


@claim(
    "§2.2, §3.2",
    "Equation 2 gives the best period for given multipliers, and the expansion in §3.2 gives the "
    "running cost of one cycle.",
)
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
        "In our copy, equation 2 lacks the factor 0.5 that C₁ has. It gives the common cycle as "
        f"{printed_period:.4f}, where §6.1 has {text['common cycle'].text}. The expansion lacks "
        f"the factor b in its square term, and gives {expansion:,.2f} for an integral whose value "
        f"is {integral:,.2f}.",
        "No result changes. C₁, C₂ and equation 26 are right, and the results follow from those.",
        Weight.COPY,
    )
    note = (
        "We evaluate both formulas on the example with every multiplier at 1, the second for its "
        "first group. Either factor may have been lost when our copy of the text was extracted."
    )
    question = (
        "Does the original have the factor 0.5 in equation 2, and the factor b in the square term "
        "of the expansion in §3.2?"
    )
    return Finding(cells, note, proof=proof, question=question)


@claim(
    "§2.2",
    "Goyal and Gunasekaran's method often stops after its first iteration, without having found "
    "the optimum.",
)
def early_stop(evidence: Evidence) -> Finding:
    runs = evidence[RANDOM]["methods"].query("method == 'goyal-gunasekaran'")
    stopped, fleets = runs.missed_at_once.sum(), runs.fleets.sum()
    printed = published("maintenance", "text")["Goyal and Gunasekaran's method"]
    cell = holds(
        printed, f"on {stopped:,} of {fleets:,} fleets", rate_interval(stopped, fleets)[0] >= _OFTEN
    )
    note = (
        "The thesis reports this from earlier work. We run the method on the fleets of Table 2, "
        "and read “often” as one fleet in ten, which our whole confidence interval must exceed."
    )
    return Finding([cell], note, "random")


@remembered
def _lemma_trials(seed: int) -> pd.DataFrame:
    # Lemma 3 seldom applies unless the set-up is large.
    batches = wide_batch(250, 3, seed), *(random_fleets(3, s, 125, seed) for s in (100, 1000))
    return pd.concat(map(try_lemmas, batches))


def _no_counterexample(outcomes: pd.Series, statement: str, test: str) -> Finding:
    """The finding on a general statement that was tried on random fleets.

    Args:
        outcomes: Whether it held on each fleet, or nothing where its condition was not met.
        statement: Its name in ``text.csv``.
        test: What was compared, in a sentence.
    """
    cell = always(published("maintenance", "text")[statement], outcomes.dropna(), "fleets")
    note = f"{test} Half of the fleets follow Table 2, and half are drawn from far wider ranges."
    return Finding([cell], note, "random")


@claim("Lemma 1", "Equation 11 gives each group's best multiplier at any period.")
def lemma_1(evidence: Evidence) -> Finding:
    test = "At 100 periods of each fleet, we compare it with every multiplier that could be best."
    return _no_counterexample(_lemma_trials(evidence.seed)["Lemma 1"], "equation 11", test)


@claim("Lemma 2", "Equation 19 gives the period at which the relaxation is least.")
def lemma_2(evidence: Evidence) -> Finding:
    test = "We compare the relaxation's cost there with its cost at 100 periods around it."
    return _no_counterexample(_lemma_trials(evidence.seed)["Lemma 2"], "equation 19", test)


@claim(
    "Lemma 3",
    "If the relaxation's period is at least as long as the cycle that any group would "
    "choose alone, then that period is optimal, with every multiplier at 1.",
)
def lemma_3(evidence: Evidence) -> Finding:
    test = "Wherever the condition holds, we compare that schedule with an exact search's."
    return _no_counterexample(
        _lemma_trials(evidence.seed)["Lemma 3"], "every multiplier at 1", test
    )


@claim(
    "§5.1",
    "To the right of any period, the cost curve is never steeper than the Lipschitz "
    "constant of equation 24.",
)
def lipschitz_constant(evidence: Evidence) -> Finding:
    test = "We compare the constant with the slopes of the curve between 100 periods."
    return _no_counterexample(_lemma_trials(evidence.seed)["Equation 24"], "equation 24", test)


@claim("§5.3", "The improved search ends within its tolerance ε of the optimal cost.")
def epsilon_optimal(evidence: Evidence) -> Finding:
    counts = evidence[STRESS]["fleets"][["fleets", "broken"]].sum()
    found = f"on {counts.fleets - counts.broken:,} of {counts.fleets:,} fleets"
    cell = holds(
        published("maintenance", "text")["quality of the answer"], found, not counts.broken
    )
    note = (
        "We run the search as the text describes it, at four tolerances, on fleets from ranges far "
        "wider than Table 2's, and compare its cost with the exact optimum. On Lemma 4's range the "
        "guarantee can also be proved. It needs equation 19 to be computed correctly, and fails "
        "with the slip that we infer from the printed results."
    )
    return Finding([cell], note, "random")


@claim("Lemma 4", "The optimal period lies within the search range.")
def lemma_4(evidence: Evidence) -> Finding:
    counts = evidence[SITUATIONS]["counts"].sum()
    found = f"in {counts.searches - counts.outside:,} of {counts.searches:,} searches"
    cell = holds(published("maintenance", "text")["search range"], found, not counts.outside)
    note = (
        "We find each optimum by an exact search that makes no use of the range. It must lie in "
        "the part of the range that ends at the common cycle, which is the stricter test."
    )
    return Finding([cell], note, "random")


@claim(
    "§5.2.2, Figures 6 to 8 and 12",
    "A jump can go too far, so that the search either has to go back or misses a local minimum.",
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
        "By equation 11, no multiplier rises as the period T grows. By equation 26, the target "
        f"of a jump then never falls as T grows, and it fell at {counts.falls:,} of the "
        f"{counts.junctions:,} junction points that we listed. So at every period that a jump "
        "passes, the minimum of the piece still lies ahead, and the cost is still falling.",
        "The algorithm is safer than the thesis says. Two of the three situations in §5.2.2, "
        "and Figures 6, 7, 8 and 12, cannot arise, and the backward search in Steps 8 and 9 "
        "never runs. No computed result changes. A local minimum can still be missed, but only "
        "by one of Evtushenko's steps.",
        Weight.NUMBER,
    )
    note = (
        "We list all the local minima of each fleet's cost curve, without using the search, and "
        "then check every jump that the search makes against that list."
    )
    return Finding(cells, note, "random", proof)
