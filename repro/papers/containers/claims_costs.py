"""The claims of §4.2 and §4.3 about costs, tested on synthetic networks."""

from dataclasses import replace
from itertools import product
from math import inf

from repro.containers.evaluation.out_of_sample import margin, percent_above
from repro.ledger import Finding, claim, holds, inside, mean_interval, published, untested
from repro.papers.containers.claims_arithmetic import cost, gap, percent_gap
from repro.papers.containers.experiments import DISTRIBUTIONS, NETWORKS, SENSITIVITY
from repro.papers.containers.fits import STEADIER_TRADE
from repro.papers.containers.outcomes import (
    COST_COLUMNS,
    COST_TABLES,
    SURE,
    Trial,
    gap_text,
    if_decided,
    nearness,
    percent_interval,
    recorded,
    savings_over_myopic,
    trial,
)
from repro.papers.evidence import Evidence

_PAIRED = "Costs are paired over common scenarios, and each end of an interval is 99.9% sure."
_LARGEST_GAP = "largest gap of SPELL to the posterior bound"


@claim("Tables 3, 5 and 6", "The total costs.")
def total_costs(_: Evidence) -> Finding:
    places = product(COST_TABLES.values(), NETWORKS, COST_COLUMNS)
    text = published("containers", "text")
    note = (
        "The paper gives no demand, supply, free slots, costs or schedule from which to get them."
    )
    return Finding(
        untested(cost(*place) for place in places), note, given=[text["samples"], text["δ"]]
    )


@claim("§4.2", "SPELL comes within 0.11% of the posterior bound.")
def near_posterior_bound(evidence: Evidence) -> Finding:
    printed, cells = published("containers", "text")[_LARGEST_GAP], []
    for network in NETWORKS:
        plans = trial(evidence, network)
        _, high = percent_interval(plans["spell"], plans["posterior"])
        found = f"{network}: {gap_text(plans['spell'], plans['posterior'], SURE)}%"
        cells.append(holds(printed, found, high <= printed.value))
    note = (
        f"{_PAIRED} The best plan that we know is nearly as far from the bound as SPELL's, so this "
        "gap measures our data more than the method. It may well be right for the authors' data."
    )
    return Finding(cells, note, "random")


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
        f"We fit two inputs to the printed gaps of the myopic plan and of L-shaped: a variation of "
        f"{variation:.0%}, and a fixed cost, which makes up "
        f"{1 - plans['posterior'].mean() / bound:.0%} of the bound. SPELL's gap is then the test. "
        "It shows only that such gaps can occur, where no plan can change most of the cost."
    )
    return Finding([cell], note, "random")


@claim("§4.2", "SPELL's plans in Table 3 are within 0.11% of the best known plan.")
def near_best_plan(evidence: Evidence) -> Finding:
    printed, cells = published("containers", "text")[_LARGEST_GAP], []
    for network in NETWORKS:
        cell = inside(
            printed, percent_interval(*nearness(evidence, network, "normal")), (-inf, printed.value)
        )
        cells.append(replace(cell, ours=f"{network}: {cell.ours}"))
    note = (
        "No plan beats the posterior bound, so the paper's figure must also hold for the gap to "
        "the best other plan that we can make. On P1 that plan is optimal for 2,000 samples. On "
        "P2 and P3 it is the cheapest of refined SPELL, the strong L-shaped method and a longer "
        "run of SPELL, and we do not know the optimum. SPELL has the paper's 2,000 "
        "samples, and a c from a pilot on other scenarios. Its cost is the mean of four runs on "
        f"P1, and of one elsewhere; the intervals allow for the judging alone. {_PAIRED}"
    )
    return Finding(cells, note, "random")


@claim("§4.2, §4.3", "SPELL is as near the best known plan as each printed gap requires.")
def near_optimal(evidence: Evidence) -> Finding:
    cells, is_refuted, leads = [], False, 0
    for (distribution, table), network in product(COST_TABLES.items(), NETWORKS):
        allowed = percent_gap(*(cost(table, network, name).value for name in ("SPELL", "PB")))
        low, high = percent_interval(*nearness(evidence, network, distribution))
        cells.append(inside(gap(table, network, "SPELL"), (low, high), (-inf, allowed)))
        is_refuted, leads = is_refuted or low > allowed, leads + (low + high < 0)
    single = ", ".join(
        f"{percent_above(plans.at_papers_samples('spell'), plans['l-shaped-strong'])[0]:.2f}%"
        for plans in (recorded(evidence, "P1", distribution) for distribution in COST_TABLES)
    )
    note = (
        "The whole interval of SPELL's gap to our best other plan, in percent, must lie below the "
        "gap that the printed costs give. SPELL has 2,000 samples under each distribution. On P1 "
        "the other plan is optimal for as many, and SPELL's cost is the mean of four runs. One run "
        f"can miss the printed gap: our three further ones end at {single}. "
        "On P2 and P3 the other plan is the cheapest of the strong "
        "L-shaped method, refined SPELL and, under the normal distribution, a longer run. There "
        "the test could refute the printed gaps, but it does not bound the gap to the optimum: in "
        f"{leads} of the {len(cells)} rows, SPELL's is the cheapest plan that we know. {_PAIRED}"
    )
    return Finding(if_decided(cells, is_refuted), note, "random")


def _beats_deterministic_plans(plans: Trial, method: str) -> bool:
    return plans.is_cheaper(method, "myopic") and plans.is_cheaper(method, "mean-value")


@claim("§4.2", "SPELL, SPELL-NON and L-shaped all beat the myopic plan.")
def better_than_myopic(evidence: Evidence) -> Finding:
    text, cells = published("containers", "text"), []
    for network in NETWORKS:
        plans, methods = trial(evidence, network), ("spell", "spell-non", "l-shaped-strong")
        savings = [-percent_above(plans[method], plans["myopic"])[0] for method in methods]
        found = f"by {', '.join(f'{saving:.1f}%' for saving in savings)}"
        wins = all(_beats_deterministic_plans(plans, method) for method in methods)
        cells.append(holds(text[f"against myopic, {network}"], found, wins))
    note = (
        "The paper credits the saving to the stochastic model. Merely looking ahead beats the "
        f"myopic plan too, so each must also beat the mean-value plan. {_PAIRED}"
    )
    return Finding(cells, note, "random")


@claim("§4.2", "The larger the network, the more SPELL saves over the myopic plan.")
def saving_grows(evidence: Evidence) -> Finding:
    savings = savings_over_myopic(evidence)
    ours, mean_value, every_week = (
        ", ".join(f"{p}: {saving:.1f}%" for p, saving in savings[reading].items())
        for reading in savings
    )
    grows = savings.drop("P1").min() > savings.loc["P1"]
    note = (
        "The saving on P2 and on P3 must exceed that on P1, as for SPELL's lead in time. Our "
        "myopic plan is wrong only about week 1, which is half of P1's horizon and a twelfth of "
        "P3's. We tried two other readings of “myopic”. Over the mean-value plan, SPELL saves "
        f"{mean_value}. Over a planner who is myopic in every week, it saves {every_week}, which "
        f"{'would pass' if grows['Myopic in every week'] else 'fails too'}. The saving rises from "
        f"P1 to P2 to P3 under {(savings.diff().dropna() > 0).all().sum()} of the three readings. "
        "The trend may depend on the data."
    )
    passes = bool(grows["Myopic in week 1"])
    return Finding(
        [holds(published("containers", "text")["saving and size"], ours, passes)], note, "random"
    )


@claim("§4.3", "Under the other two distributions too, SPELL beats the simple plans and is faster.")
def any_distribution(evidence: Evidence) -> Finding:
    text, cells, in_order = published("containers", "text"), [], 0
    for distribution in DISTRIBUTIONS[1:]:
        holding = 0
        for network in NETWORKS:
            plans, times = (read(evidence, network, distribution) for read in (trial, recorded))
            holding += all(
                _beats_deterministic_plans(plans, method)
                and times.seconds_a_sample(method) < times.seconds_a_sample("l-shaped")
                for method in ("spell", "spell-non")
            )
            cuts, spell, plain = (
                plans[m].mean() for m in ("l-shaped-strong", "spell", "spell-non")
            )
            in_order += cuts < spell < plain
        found = f"on {holding} of {len(NETWORKS)} networks"
        cells.append(holds(text[f"{distribution} distribution"], found, holding == len(NETWORKS)))
    note = (
        "With no setting changed, SPELL and SPELL-NON must still beat the myopic and mean-value "
        "plans, and be faster for each sample than the textbook L-shaped method. The text also "
        "calls their plans nearly optimal, which is another claim. The tables' order of "
        f"L-shaped, SPELL and SPELL-NON is ours in {in_order} of these 6 rows: the three are very "
        "close, and our L-shaped runs on P2 and P3 have fewer samples."
    )
    return Finding(cells, note, "random")


@claim("Tables 5 and 6", "The posterior bound is that of Table 3, to the dollar.")
def same_posterior_bound(evidence: Evidence) -> Finding:
    pairs = list(product(DISTRIBUTIONS[1:], NETWORKS))
    found = []
    for distribution, network in pairs:
        own, normal = (trial(evidence, network, d)["posterior"] for d in (distribution, "normal"))
        change, spread = own.mean() - normal.mean(), (margin(own) ** 2 + margin(normal) ** 2) ** 0.5
        found.append(f"{change:+,.0f} ± {spread:,.0f}")
    printed = [cost(COST_TABLES[distribution], network, "PB") for distribution, network in pairs]
    note = (
        "Means of 2,000 samples from different distributions would hardly agree to the dollar, so "
        "one bound seems to have served all three tables. The cost of the mean scenario would be "
        "such a bound. Beside each stands the change in ours from the normal distribution, with "
        "its 95% margin."
    )
    return Finding(untested(printed, found), note)


@claim("§4.2", "SHAPE is among the methods compared.")
def shape_results(evidence: Evidence) -> Finding:
    plans = trial(evidence, "P1")
    printed = published("containers", "text")["results of SHAPE"]
    note = "No table has them. Ours gives SHAPE's cost above SPELL's, with its 95% margin."
    return Finding(untested([printed], [f"P1: {gap_text(plans['shape'], plans['spell'])}%"]), note)
