"""What the message of a plan may say."""

from repro.containers.problem import Liner

NO_CUTS = (
    "The time limit passed before the first round of cuts, so this is the mean-value plan; "
    "fewer samples would leave time for cuts."
)
NO_WHOLE_PLAN = "The search stopped before it had a plan, so this is the mean-value plan."
OUT_OF_TIME = "The time limit cut the work short."
UNFINISHED = "The L-shaped method had not converged; more iterations may give a better plan."
UNPROVEN = "The search stopped before it had proved this plan the best."
SPLIT = "Each size had a fixed share of the slots, which is dearer than sharing them."
SKEWED = (
    "A few costly scenarios weigh so much that these limits may be too narrow; more scenarios "
    "would settle them."
)
# What the column ``slots`` says, in each table that has figures of that dearer model.
FIXED_SHARES = "in fixed shares"
# A smaller part of the cost is not worth a sentence.
_NOTABLE_ROUNDING = 1e-4


def on_horizon(liner: Liner) -> str:
    """An empty that is loaded in week 1 may ride for nearly a round trip."""
    round_trip = int(liner.services["weeks"].max())
    if liner.weeks > round_trip:
        return ""
    return (
        f"The horizon of {liner.weeks} weeks is too short for a round trip of {round_trip}, so the "
        f"plan may load too little; give it {round_trip + 1} weeks or more."
    )


def on_later_fractions(liner: Liner) -> str:
    """With one size that fills the free slots exactly, the cheapest flows are whole anyway."""
    teu, tables = liner.sizes["teu"], (liner.calls, liner.bookings, liner.slot_history)
    if len(teu) == 1 and not any((table["free_slots"] % teu[0]).any() for table in tables):
        return ""
    return "Later weeks may move fractions of containers, so whole ones may cost more."


def on_sample(count: int, margin: float, falls_short: bool) -> str:
    """Say how precise an estimated objective is.

    Args:
        count: The scenarios over which it is the mean.
        margin: Half the width of its 95% confidence interval, in money.
        falls_short: Whether the user asked for a narrower one.
    """
    more = " More scenarios would narrow that." * falls_short
    return (
        f"The objective is the mean of {count:,} new scenarios, within ±{margin:,.2f} at 95% "
        f"confidence.{more}"
    )


def on_futures(count: int) -> str:
    return f"The objective is the exact mean over all {count:,} possible futures." * (count > 1)


def on_gap(limit: float, is_posterior: bool, is_split: bool) -> str:
    """Say how much cheaper another plan could be.

    Args:
        limit: The most, as a part of the objective.
        is_posterior: Whether that rests on the posterior bound alone.
        is_split: Whether each size had a fixed share of the slots.
    """
    basis = ", by the posterior bound; gap_samples gives a closer limit" * is_posterior
    rival = "plan with fixed shares of the slots" if is_split else "plan"
    return f"At 95% confidence, no {rival} is more than {limit:.2%} cheaper{basis}."


def on_rounding(loss: float, objective: float) -> str:
    if loss <= _NOTABLE_ROUNDING * objective:
        return ""
    return f"Rounding to whole containers cost about {loss / objective:.2%}."
