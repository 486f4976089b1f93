"""The columns of a fleet's tables, with their meanings, units, defaults and allowed values."""

from dataclasses import replace
from math import inf, nan

from repro.schema import Column, Range, Schema

MAX_HORIZON = 10_000

# Within this range, no square or product of the data can overflow.
_AMOUNT = Range(least=0, finest=1e-30, most=1e30, if_high="choose other units")
_NO_LIMIT = "leave it empty for no limit"

HORIZON = Column(
    "horizon",
    "The number of basic periods in the calendar",
    default=nan,
    allowed=Range(least=1, most=MAX_HORIZON, whole=True),
)
SCHEMA = Schema(
    {
        "groups": (
            Column("group", "The group's name", "text"),
            Column(
                "vehicles",
                "The number of vehicles in it (n)",
                "integer",
                unit="vehicle",
                allowed=Range(least=1, most=1e15),
            ),
            Column(
                "downtime",
                "The time that one maintenance takes (X)",
                default=0.0,
                unit="{time}",
                allowed=_AMOUNT,
            ),
            Column(
                "utilization",
                "The share of the remaining time spent on the road (Y)",
                default=1.0,
                unit="share",
                allowed=replace(
                    _AMOUNT, above=0, most=1, if_high="it is a share, such as 0.9 for 90%"
                ),
            ),
            Column(
                "running_cost",
                "A vehicle's cost per unit of time on the road, just after maintenance (a)",
                unit="{money}/vehicle/{time}",
                allowed=_AMOUNT,
            ),
            Column(
                "cost_growth",
                "The rise in that cost per unit of time on the road (b)",
                unit="{money}/vehicle/{time}²",
                allowed=replace(
                    _AMOUNT, above=0, if_low="a group whose cost never grows needs no maintenance"
                ),
            ),
            Column(
                "maintenance_cost",
                "The cost of maintaining one vehicle once (s)",
                unit="{money}/vehicle",
                allowed=_AMOUNT,
            ),
            Column(
                "max_cycle",
                "The longest time allowed between visits, such as a legal or warranty interval",
                default=inf,
                unit="{time}",
                allowed=replace(_AMOUNT, above=0, if_low=_NO_LIMIT, if_high=_NO_LIMIT),
            ),
        )
    },
    settings=(
        Column(
            "setup_cost",
            "The fixed cost of each basic period, however many vehicles are maintained in it (S)",
            unit="{money}",
            allowed=_AMOUNT,
        ),
        Column(
            "period_unit",
            "The basic period is a multiple of this time; 0 for any",
            default=0.0,
            unit="{time}",
            allowed=_AMOUNT,
        ),
        Column(
            "workshop_capacity",
            "The most vehicles that may arrive in one basic period, not counting any that are "
            "still there from an earlier one",
            default=inf,
            unit="vehicle",
            allowed=Range(above=0, if_low=_NO_LIMIT),
        ),
        Column("start_date", "The date of time zero, for dates in the calendar", "date", ""),
        Column(
            "time_unit",
            "The unit of time for those dates, such as hour or week. If empty, it is the unit "
            "named in a column's header, or a day if none is named",
            "text",
            "",
        ),
        Column("stagger", "Spread the first visits for the least peak: true or false", "text", ""),
        HORIZON,
    ),
    keys={"groups": ("group",)},
)
# What an answer must say. A fraction of a period is for the checker to refuse, and not the reader.
DECISIONS = Schema(
    {
        "overview": (Column("period", "The basic period (T)"),),
        "groups": (
            Column("group", "The group's name", "text"),
            Column("multiplier", "The number of basic periods between its visits (k)"),
            Column("first_slot", "The period of its first visit, if staggered", default=nan),
        ),
    },
    is_problem=False,
)
