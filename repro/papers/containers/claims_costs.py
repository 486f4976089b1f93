"""The claims of §4.2 and §4.3 about costs, tested on synthetic networks."""

from dataclasses import replace
from itertools import product
from math import inf

import pandas as pd

from repro._support.arrays import Floats
from repro.containers.evaluation.out_of_sample import margin, percent_above
from repro.ledger import (
    Cell,
    Choice,
    Finding,
    always,
    claim,
    holds,
    inside,
    mean_interval,
    published,
    untested,
)
from repro.papers.containers.claims_arithmetic import cost, gap, percent_gap
from repro.papers.containers.experiments import (
    DISTRIBUTIONS,
    NETWORKS,
    SENSITIVITY,
    USUAL_VARIATION,
)
from repro.papers.containers.fits import STEADIER_TRADE
from repro.papers.containers.outcomes import (
    COST_COLUMNS,
    COST_TABLES,
    PAIRED,
    SURE,
    Trial,
    gap_text,
    nearness,
    percent_interval,
    recorded,
    savings_over_myopic,
    trial,
    with_other_inputs,
)
from repro.papers.evidence import Evidence

_LARGEST_GAP = "largest gap of SPELL to the posterior bound"
# Our own standard for "nearly optimal": the part of the possible gain that SPELL must have made.
_MOST_OF_THE_GAIN = 0.9


@claim("Tables 3, 5 and 6", "The four methods and the posterior bound have the printed costs.")
def total_costs(_: Evidence) -> Finding:
    places = product(COST_TABLES.values(), NETWORKS, COST_COLUMNS)
    text = published("containers", "text")
    note = (
        "The paper does not give the demand, supply, opening stocks, free slots, unit costs or "
        "schedules of its networks, so no cost in dollars can be computed again. Our tables have "
        "the same rows and columns, for synthetic networks of the same sizes."
    )
    question = (
        "Could you share the data of P1, P2 and P3, or of P1 alone: the schedules, opening stocks, "
        "unit costs, and the means and variances of supply, demand and free slots?"
    )
    cells = untested(cost(*place) for place in places)
    return Finding(cells, note, given=[text["samples"], text["δ"]], question=question)


def _near_bound(plans: Trial, label: str) -> Cell:
    printed = published("containers", "text")[_LARGEST_GAP]
    own, bound = plans.at_papers_samples("spell"), plans["posterior"]
    is_near = percent_interval(own, bound)[1] <= printed.value
    return holds(printed, f"{label}{gap_text(own, bound, SURE)}%", is_near)


@claim("§4.2", "SPELL's cost is within 0.11% of the posterior bound.")
def near_posterior_bound(evidence: Evidence) -> Finding:
    cells = [_near_bound(trial(evidence, network), f"{network}: ") for network in NETWORKS]
    choices = [Choice(n, [_near_bound(p, "")]) for n, p in with_other_inputs(evidence).items()]
    note = (
        "The gap to the posterior bound is mostly the value of knowing the future, which no method "
        "can recover. On our networks even the best plan that we know is far more than 0.11% above "
        "the bound. The gap shrinks when ports hold more stock and trade is steadier, and the "
        "paper gives neither input. We tried a few such choices on P1, where our gap is widest. "
        f"{PAIRED}"
    )
    question = (
        "How large were the opening stocks, and the standard deviations of supply, demand and free "
        "slots, compared with a week's trade?"
    )
    return Finding(cells, note, "random", choices=choices, question=question)


@claim("§4.2", "On P1, SPELL is within 0.11% of the bound where the myopic plan is 2.78% above it.")
def near_bound_with_steadier_trade(evidence: Evidence) -> Finding:
    variation, myopic = STEADIER_TRADE.use(), gap("table-3", "P1", "Myopic")
    plans = Trial(evidence.full(SENSITIVITY), setting="variation", value=variation)
    # A fixed cost leaves the differences between plans as they are, and raises the bound.
    bound = 100 * plans.above_bound("myopic").mean() / myopic.value
    printed = published("containers", "text")[_LARGEST_GAP]
    cell = inside(
        printed, mean_interval(100 * plans.above_bound("spell") / bound), (0, printed.value)
    )
    note = (
        "We fit two inputs, so that the myopic plan has its printed gap, and the optimum for a "
        f"sample has nearly that of the L-shaped method. They are a variation of {variation:.0%}, "
        "and a fixed cost that no plan can change, which makes up "
        f"{1 - plans['posterior'].mean() / bound:.0%} of the bound. SPELL's gap is then the test. "
        "The agreement shows only that the printed gaps can occur together."
    )
    question = "How much of the total cost on P1 is the same under every plan for week 1?"
    return Finding([cell], note, "random", question=question)


@claim(
    "§4.2",
    "With a tuned curvature c, SPELL makes at least nine tenths of the saving that our best plan "
    "makes over the mean-value plan.",
    own=True,
)
def near_best_plan(evidence: Evidence) -> Finding:
    printed, cells = published("containers", "text")["quality of SPELL's plans"], []
    for network in NETWORKS:
        own, best, start = nearness(evidence, network, "normal")
        enough = start + _MOST_OF_THE_GAIN * (best - start)
        found = f"{network}: {(start - own).mean() / (start - best).mean():.1%} of the saving"
        cells.append(holds(printed, found, percent_interval(own, enough)[1] < 0))
    note = (
        "The paper measures a plan against the posterior bound, which says more about the data "
        "than about the method. We ask instead how much SPELL gains, in 2,000 iterations under the "
        "normal distribution, of all that we know can be gained. On P1 our best plan is optimal "
        "for a sample of 2,000 scenarios, and SPELL's cost is the mean of four runs. On P2 and P3 "
        f"it is the cheapest plan of any other run, and the true optimum is unknown. {PAIRED}"
    )
    return Finding(cells, note, "random")


def _within_printed_gap(place: tuple[str, str], own: Floats, best: Floats) -> Cell:
    """Whether SPELL's plan is no further from our best than it is printed to be from the bound.

    Args:
        place: The printed table and network.
        own: The costs of SPELL's plan, by batch of scenarios.
        best: Those of the best other plan.
    """
    allowed = percent_gap(*(cost(*place, name).value for name in ("SPELL", "PB")))
    cell = inside(gap(*place, "SPELL"), percent_interval(own, best), (-inf, allowed))
    return replace(cell, ours=f"above our best plan by {cell.ours}")


@claim("§4.2, §4.3", "SPELL's plans are as near to optimal as their printed gaps imply.")
def near_optimal(evidence: Evidence) -> Finding:
    cells = []
    for (distribution, table), network in product(COST_TABLES.items(), NETWORKS):
        own, best, _ = nearness(evidence, network, distribution)
        cells.append(_within_printed_gap((table, network), own, best))
    results = evidence.full(SENSITIVITY)
    others = {
        "P1 with a variation of 10%": (("variation", 0.1), 0.1),
        "P1 with a curvature c of 1": (("curvature", 1.0), USUAL_VARIATION),
    }
    choices = [Choice("P1 with our inputs, a variation of 30% and a c of 0.1", cells[:1])]
    for description, ((setting, value), variation) in others.items():
        own = Trial(results, setting=setting, value=value)["spell"]
        best = Trial(results, setting="variation", value=variation)["l-shaped-strong"]
        choices.append(Choice(description, [_within_printed_gap(("table-3", "P1"), own, best)]))
    single = ", ".join(
        f"{percent_above(plans.at_papers_samples('spell'), plans['l-shaped-strong'])[0]:.2f}%"
        for plans in (recorded(evidence, "P1", distribution) for distribution in COST_TABLES)
    )
    note = (
        "No plan beats the posterior bound, so each printed gap also limits SPELL's distance from "
        "the best plan. We measure that distance to the cheapest other plan that we know, and it "
        f"is within the printed gap in {sum(bool(cell.agrees) for cell in cells)} of the "
        f"{len(cells)} rows. But that depends on the variation of trade and on the curvature c, "
        "and the paper gives neither. Luck matters too: on P1 we average four runs, and three "
        f"further single runs end {single} above the best plan. {PAIRED}"
    )
    question = "Which value of the curvature c in equation 25 did you use, and how was it chosen?"
    return Finding(cells, note, "random", choices=choices, question=question)


def _beats_myopic(plans: Trial, network: str) -> Cell:
    methods = "spell", "spell-non", "l-shaped"
    savings = [-percent_above(plans.at_papers_samples(m), plans["myopic"])[0] for m in methods]
    return holds(
        published("containers", "text")[f"against myopic, {network}"],
        f"by {', '.join(f'{saving:.1f}%' for saving in savings)}",
        all(plans.is_cheaper(method, "myopic") for method in methods),
    )


@claim("§4.2", "SPELL, SPELL-NON and the L-shaped method all cost less than the myopic plan.")
def better_than_myopic(evidence: Evidence) -> Finding:
    cells = [_beats_myopic(trial(evidence, network), network) for network in NETWORKS]
    choices = [Choice(n, [_beats_myopic(p, "P1")]) for n, p in with_other_inputs(evidence).items()]
    note = (
        "The savings are those of SPELL, SPELL-NON and the L-shaped method, which is run in "
        "the paper's form. Most of each saving comes from looking ahead at all, which a "
        "deterministic plan for the mean scenario does too. A saving needs something to "
        f"reposition: if every port had stock to spare, all plans would cost the same. {PAIRED}"
    )
    return Finding(cells, note, "random", choices=choices)


@claim("§4.2", "SPELL saves more over the myopic plan on P2 and P3 than on the small network P1.")
def saving_grows(evidence: Evidence) -> Finding:
    def grows(savings: pd.Series) -> Cell:
        found = ", ".join(f"{network}: {saving:.1f}%" for network, saving in savings.items())
        printed = published("containers", "text")["saving and size"]
        return holds(printed, found, savings.drop("P1").min() > savings["P1"])

    choices = [Choice(str(n), [grows(own)]) for n, own in savings_over_myopic(evidence).items()]
    note = (
        "Our myopic plan errs only in week 1, which is half of P1's horizon and a twelfth of P3's, "
        "so with our inputs its excess cost falls with size. The order depends on the opening "
        "stocks, and on whether the myopic planner stays myopic in later weeks. The paper states "
        "neither. With twice the stock, SPELL has 160 iterations on P2 and P3."
    )
    question = (
        "Is the myopic plan myopic in week 1 only, with the later weeks then solved optimally, or "
        "in every week? And how large were the opening stocks?"
    )
    return Finding(choices[0].cells, note, "random", choices=choices, question=question)


def _orderings(evidence: Evidence, network: str, distribution: str) -> list[bool]:
    """Whether SPELL and SPELL-NON are cheaper than the myopic plan, and faster than L-shaped.

    Args:
        evidence: The results.
        network: P1, P2 or P3.
        distribution: Which of the three.
    """
    plans, times = (read(evidence, network, distribution) for read in (trial, recorded))
    methods = "spell", "spell-non"
    cheaper = [plans.is_cheaper(method, "myopic") for method in methods]
    return cheaper + [times.seconds(method) < times.seconds("l-shaped") for method in methods]


@claim(
    "§4.3",
    "The distribution does not change how SPELL and SPELL-NON compare with the myopic plan in "
    "cost, or with the L-shaped method in time.",
)
def any_distribution(evidence: Evidence) -> Finding:
    text, cells = published("containers", "text"), []
    for distribution in DISTRIBUTIONS[1:]:
        same = [
            _orderings(evidence, network, distribution) == _orderings(evidence, network, "normal")
            for network in NETWORKS
        ]
        cells.append(always(text[f"{distribution} distribution"], same, "networks"))
    note = (
        "We change the distribution to the exponential and to the uniform, with the same mean and "
        "variance, and change no setting of SPELL. On each network, all four orderings must be "
        "those under the normal distribution. The L-shaped method's times on P2 and P3 are "
        f"estimates for 2,000 samples. {PAIRED}"
    )
    return Finding(cells, note, "random")


@claim("Tables 5 and 6", "The posterior bound is that of Table 3, to the dollar.")
def same_posterior_bound(evidence: Evidence) -> Finding:
    pairs = list(product(DISTRIBUTIONS[1:], NETWORKS))
    found = []
    for distribution, network in pairs:
        own, normal = (trial(evidence, network, d)["posterior"] for d in (distribution, "normal"))
        change, spread = own.mean() - normal.mean(), (margin(own) ** 2 + margin(normal) ** 2) ** 0.5
        found.append(f"changes by {change:+,.0f} ± {spread:,.0f}")
    printed = [cost(COST_TABLES[distribution], network, "PB") for distribution, network in pairs]
    note = (
        "Means of 2,000 samples from different distributions would hardly agree to the dollar, so "
        "one bound seems to have served all three tables. The cost of the mean scenario would be "
        "such a bound. Beside each printed value we give the change in our own bound from that of "
        "the normal distribution, with its 95% margin."
    )
    question = "Was the posterior bound computed once for all three distributions, and if so, how?"
    return Finding(untested(printed, found), note, question=question)


@claim("§4.2", "SHAPE, the forerunner of SPELL, is among the methods compared.")
def shape_results(evidence: Evidence) -> Finding:
    plans = trial(evidence, "P1")
    printed = published("containers", "text")["results of SHAPE"]
    found = f"on P1, its cost differs from SPELL's by {gap_text(plans['shape'], plans['spell'])}%"
    note = (
        "The text announces results for SHAPE, but no table has them. We ran it on P1 for as many "
        "iterations as SPELL, and give the difference in cost with its 95% margin."
    )
    question = "§4.2 mentions solutions by SHAPE. What did they cost, and how long did they take?"
    return Finding(untested([printed], [found]), note, question=question)
