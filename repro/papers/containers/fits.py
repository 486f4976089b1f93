"""What was chosen to meet a printed result. No experiment uses any of it."""

from repro.ledger import published
from repro.papers.containers import theory
from repro.papers.containers.experiments import SENSITIVITY
from repro.papers.containers.one_variable import Reading
from repro.papers.containers.outcomes import Trial
from repro.papers.evidence import Evidence
from repro.runner import Fit


def _readings_that_converge() -> list[Reading]:
    worst = Evidence("full").full(theory.LIMIT)["ends"].groupby(["form", "variant"]).distance.max()
    near = worst["one variable"] < theory.NEAR
    return [theory.VARIANTS[name].slope for name in near.index[near]]


def _variation_of_table_3() -> float:
    """The one at which L-shaped's gap is most nearly the printed part of the myopic plan's."""
    row = published("containers", "table-3").row("P1, cost (US$)")
    bound, myopic, l_shaped = (cell.value for cell in row[:3])
    results = Evidence("full").full(SENSITIVITY)

    def miss(variation: float) -> float:
        plans = Trial(results, setting="variation", value=variation)
        ours = plans.above_bound("l-shaped-strong").mean() / plans.above_bound("myopic").mean()
        return abs(ours - (l_shaped - bound) / (myopic - bound))

    return min(results.settings["variation"], key=miss)


BREAKPOINT_READING: Fit[Reading] = Fit(
    "containers.breakpoint-reading",
    "The reading in which a breakpoint has the slopes of both its sides, one of those tried",
    "Theorem 1",
    lambda: "appendix",
    _readings_that_converge,
    lambda found, adopted: found == [adopted],
)
STEADIER_TRADE: Fit[float] = Fit(
    "containers.steadier-trade",
    "A variation of 10% on P1, and a fixed cost that no plan can change",
    "the gaps of the myopic plan and the L-shaped method on P1 in Table 3",
    lambda: 0.1,
    _variation_of_table_3,
)
