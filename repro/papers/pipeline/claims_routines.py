"""Tables 6 and 7: the three routines, on the Q-T line and on lines of our own."""

import numpy as np
import pandas as pd

from repro.ledger import (
    Cell,
    Choice,
    Finding,
    Printed,
    claim,
    holds,
    mean_interval,
    published,
    untested,
    within,
)
from repro.papers.evidence import Evidence
from repro.papers.pipeline.costs import power_rounding
from repro.papers.pipeline.experiments import (
    AS_PUBLISHED,
    COUNTS,
    EPSILON,
    FITTED,
    ROUTINES,
    TABLE_6,
)
from repro.papers.pipeline.printed import printed_cells, stated

# The share of a cost by which IPOPT and HiGHS may disagree on the same optimum.
_SOLVER_ACCURACY = 1e-7
_IPOPT = {
    "nlp": "IPOPT with exact second derivatives",
    "nlp, quasi-Newton": "IPOPT with its quasi-Newton estimate of them",
}
_HOW_WAS_IPOPT_CALLED = (
    "How was IPOPT called from Matlab: with exact second derivatives or a quasi-Newton estimate, "
    "from which starting point, and to which tolerance? And what was the ε of Algorithm 3?"
)


def on_fitted_line(evidence: Evidence) -> pd.DataFrame:
    """The recorded runs, with a row for each variant."""
    return evidence.only(ROUTINES, line=FITTED)["runs"].set_index("variant")


def seconds_by_line(evidence: Evidence) -> pd.DataFrame:
    """The recorded times, with a row for each line and a column for each variant."""
    return evidence[ROUTINES]["runs"].pivot(index="line", columns="variant", values="seconds")


def _as_published(evidence: Evidence) -> pd.DataFrame:
    """The runs of the paper's own three routines, under their printed names."""
    return on_fitted_line(evidence).loc[list(AS_PUBLISHED.values())].set_axis(list(AS_PUBLISHED))


def _slower(statement: str, ratios: pd.Series) -> Cell:
    """A ratio of times must exceed 1: on a lone line, or for the whole interval of its mean."""
    ends = np.exp(mean_interval(np.log(ratios))) if len(ratios) > 1 else ratios.to_numpy()
    found = " to ".join(f"{end:.2g}" for end in ends)
    return holds(stated(statement), f"{found} times as long", ends[0] > 1)


def _cost_slack() -> float:
    return power_rounding() * sum(cell.value for cell in printed_cells("optimal", "Power cost"))


def compared_costs(ours: pd.Series) -> list[Cell]:
    """Table 7's costs, beside ours by routine."""
    table = published("pipeline", "table-7")
    return [within(table[name, "Cost (yuan/d)"], ours[name], _cost_slack()) for name in TABLE_6]


@claim("Table 7", "The three routines end at the printed costs, of about 505,676 yuan a day.")
def routine_costs(evidence: Evidence) -> Finding:
    cells = compared_costs(_as_published(evidence).cost)
    return Finding(
        untested([cell.printed for cell in cells], [cell.ours for cell in cells]),
        "No separate test of these costs is possible without the line's geography. We show what "
        "each routine gives on a line that we fitted to Table 5. That these costs are near the "
        "printed ones only repeats that fit, which the claim on the optimal scheme already "
        "counts. What Table 7 adds is a difference of about a yuan between the routines, and the "
        f"rounding of the efficiencies in Table 4 can move each cost by {_cost_slack():.0f} yuan.",
        given=list(published("pipeline", "table-6")),
        question="Could you share the 131 segments of the line, and the unrounded efficiencies of "
        "its pumps? The costs of Table 7 could then be tested to their last digit.",
    )


@claim("Table 7", "The three routines take 40.8, 81.5 and 8.6 seconds.")
def routine_seconds(evidence: Evidence) -> Finding:
    printed, ours = published("pipeline", "table-7"), _as_published(evidence).seconds
    cells = untested(printed.column("Time (s)"), [f"{ours[name]:.2f}" for name in printed.rows])
    return Finding(
        cells,
        "The printed times are those of Matlab, on a laptop and on the real line. We time other "
        "software on another machine and on a fitted line, so the seconds cannot be compared.",
        question="How many nodes did Algorithm 1 visit, and how many linear programs did each "
        "routine solve? Unlike seconds, those counts could be compared across machines.",
    )


@claim("§5", "On the Q-T line, oap+ws is faster than nlp, and oap is slower than nlp.")
def routine_order_fitted(evidence: Evidence) -> Finding:
    seconds = on_fitted_line(evidence).seconds.to_frame().T
    cold, warm = seconds[AS_PUBLISHED["oap"]], seconds[AS_PUBLISHED["oap+ws"]]
    choices = [
        Choice(
            description,
            [
                _slower("nlp against oap+ws", seconds[nlp] / warm),
                _slower("oap against nlp", cold / seconds[nlp]),
            ],
        )
        for nlp, description in _IPOPT.items()
    ]
    return Finding(
        choices[0].cells,
        "We compare processor times on a line whose unpublished geography we fitted to Table 5. "
        "Every linear program is solved afresh, as "
        "Matlab's LINPROG solves it. The paper does not say whether IPOPT was given second "
        "derivatives, so we run it in both ways. Whether nlp or oap+ws is the faster depends on "
        "that choice, while oap is the slowest under both. Keeping the simplex basis makes oap+ws "
        "faster still, but that is our change, and plays no part in this verdict.",
        choices=choices,
        question=_HOW_WAS_IPOPT_CALLED,
    )


@claim(
    "§5",
    "On Q-T lines with a random geography, nlp is faster than oap+ws on average, if IPOPT is given "
    "exact second derivatives.",
    own=True,
)
def routine_order(evidence: Evidence) -> Finding:
    seconds = seconds_by_line(evidence).drop(FITTED)
    warm = seconds[AS_PUBLISHED["oap+ws"]]
    (low, high), estimated = (np.exp(mean_interval(np.log(seconds[nlp] / warm))) for nlp in _IPOPT)
    wins = [(seconds[nlp] < warm).sum() for nlp in _IPOPT]
    statement = Printed("text", "nlp against oap+ws, on random lines", "value", "faster")
    return Finding(
        [holds(statement, f"{low:.2g} to {high:.2g} times as long", high < 1)],
        "The paper finds oap+ws the faster on its one line, and we ask whether that carries to "
        "others. The range is a confidence interval for the geometric mean of the time of nlp "
        f"divided by that of oap+ws, and must lie wholly below 1. Of {len(seconds)} lines, nlp is "
        f"the faster on {wins[0]}. If IPOPT must estimate the second derivatives, nlp is the "
        f"faster on {wins[1]}, and the interval is {estimated[0]:.2g} to {estimated[1]:.2g}. This "
        "compares HiGHS with IPOPT under CasADi, and does not contradict times that were measured "
        "in Matlab.",
        "random",
        question=_HOW_WAS_IPOPT_CALLED,
    )


def _counted(evidence: Evidence, column: str) -> pd.DataFrame:
    return evidence[COUNTS]["runs"].pivot(index="line", columns="routine", values=column)


@claim("§4.4", "With the warm start, Algorithm 3 solves fewer linear programs.")
def warm_start(evidence: Evidence) -> Finding:
    solves = _counted(evidence, "solves")
    ratios = solves["oap"] / solves["oap+ws"]
    # If the root has whole pumps, there is no second node to hand any tangents on to.
    ratios = ratios[_counted(evidence, "nodes")["oap"] > 1]
    found = f"{ratios.min():.1f} to {ratios.max():.1f} times fewer"
    return Finding(
        [holds(stated("linear programs with a warm start"), found, ratios.min() > 1)],
        "We count the linear programs that Algorithm 1 solves with oap and with oap+ws, on random "
        "hilly lines of our own with no fitted input. The count must fall on every line whose "
        f"search has more than one node, of which there are {len(ratios)}.",
        "random",
    )


@claim(
    "§5",
    "On random lines, outer approximation ends at almost the cost that nlp finds, and no higher.",
)
def same_costs(evidence: Evidence) -> Finding:
    costs, allowed = _counted(evidence, "cost"), _counted(evidence, "allowed")["nlp"]
    lower = costs[["oap", "oap+ws"]].rsub(costs["nlp"], axis=0).to_numpy()
    cells = [
        holds(
            stated("costs of the three routines"),
            f"within {np.abs(lower).max():.1f} yuan",
            (np.abs(lower).max(axis=1) <= allowed).all(),
        ),
        holds(
            stated("cost by outer approximation"),
            f"lower by {lower.min():z.1f} to {lower.max():.1f} yuan",
            lower.min() >= -_SOLVER_ACCURACY * costs["nlp"].max(),
        ),
    ]
    note = (
        f"We run all three routines on {len(costs)} random hilly lines of our own. Algorithm 3 may "
        f"leave out up to ε = {EPSILON:g} m of friction on each segment. To pump that head with "
        f"the dearest pump would cost about {allowed.mean():.0f} yuan a day, so we read “almost "
        "the same” as a difference no larger than that."
    )
    return Finding(cells, note, "random")
