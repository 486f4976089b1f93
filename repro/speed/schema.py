"""The columns of a route's tables, with their meanings, units, defaults and allowed values."""

from dataclasses import replace
from math import inf, nan

from repro.schema import NOT_NEGATIVE, POSITIVE, Column, Range, Schema

_SAILING = Range(
    above=0,
    if_low="the table is for sailing. To count the fuel burnt at rest, take it off each other row, "
    "and add its cost to time_cost",
)

FUEL_COLUMNS = (
    Column("name", "The table that the row belongs to, if there are several", "text", ""),
    Column("speed", "A speed", unit="{distance}/{time}", allowed=_SAILING),
    Column(
        "consumption", "Fuel burnt in a day at that speed", unit="{amount}/d", allowed=NOT_NEGATIVE
    ),
)
SCHEMA = Schema(
    {
        "route": (
            Column("stop", "The stop's name; it may repeat", "text"),
            Column(
                "earliest",
                "Earliest start of service: a number, a time or a date",
                "time",
                -inf,
                True,
                unit="{time}",
            ),
            Column(
                "latest",
                "Latest start of service: a number, a time or a date",
                "time",
                inf,
                True,
                unit="{time}",
            ),
            Column(
                "service",
                "Time spent at the stop; hours, with dates",
                default=0.0,
                unit="{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "late_cost",
                "Cost of starting service after latest. Empty keeps the window hard",
                default=inf,
                unit="{money}/{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "distance",
                "Length of the leg to the next stop",
                "number",
                nan,
                True,
                unit="{distance}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "min_speed",
                "Lowest speed on the leg",
                default=0.0,
                unit="{distance}/{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "max_speed",
                "Highest speed on the leg",
                "number",
                nan,
                True,
                unit="{distance}/{time}",
                allowed=POSITIVE,
            ),
            Column(
                "c2",
                "Cost per unit distance: the coefficient of v²",
                default=0.0,
                unit="{money}/{distance}/{speed}²",
            ),
            Column("c1", "The coefficient of v", default=0.0, unit="{money}/{distance}/{speed}"),
            Column("c0", "The constant", default=0.0, unit="{money}/{distance}"),
            Column(
                "c_inv",
                "The coefficient of 1/v, a cost per unit time under way. For hire, use time_cost",
                default=0.0,
                unit="{money}/{time}",
            ),
            Column(
                "c_power",
                "The coefficient of v to the power of exponent",
                default=0.0,
                unit="{money}/{distance}/{speed}ⁿ",
            ),
            Column("exponent", "Needed wherever c_power is given", default=nan),
            Column(
                "fuel_table",
                "The name of the leg's table in fuel. Needed only if there are several",
                "text",
                "",
                refers_to=("fuel", "name"),
            ),
            Column(
                "fuel_price",
                "Price of the table's fuel. If no leg has one, fuel counts at 1",
                default=nan,
                unit="{money}/{amount}",
                allowed=NOT_NEGATIVE,
            ),
        ),
        "fuel": FUEL_COLUMNS,
    },
    settings=(
        Column(
            "time_cost",
            "Hire, paid from the first start of service to the last, waiting included",
            default=0.0,
            unit="{money}/{time}",
            allowed=NOT_NEGATIVE,
        ),
        Column(
            "day_length",
            "A day in the route's unit of time, for the table fuel; else by a header, or 24",
            default=nan,
            unit="{time}",
            allowed=POSITIVE,
        ),
    ),
    optional=("fuel",),
    keys={"fuel": ("speed", "name")},
)
# For many routes in one table. There a stop needs no name.
LONG_SCHEMA = replace(
    SCHEMA,
    tables={
        **SCHEMA.tables,
        "route": (
            Column("route", "The route that the stop belongs to", "text"),
            Column("stop", "The stop's name", "text", ""),
            *SCHEMA.tables["route"][1:],
        ),
    },
)
# What an answer must say. The stops' names serve only to confirm the order of its rows.
DECISIONS = Schema(
    {
        "legs": (
            Column("speed", "The leg's speed; a leg of length 0 needs none", "number", nan, True),
            Column("from", "The stop that the leg leaves", "text", ""),
            Column("to", "The stop that it reaches", "text", ""),
        )
    },
    optional=("legs",),
    is_problem=False,
)

TERMS = ("c2", "c1", "c0", "c_inv", "c_power", "exponent")
# The times at a stop, and the numbers of the leg that leaves it.
STOP_COLUMNS = ("earliest", "latest", "service")
LEG_COLUMNS = tuple(
    column.name
    for column in SCHEMA.tables["route"]
    if column.kind != "text" and column.name not in (*STOP_COLUMNS, "late_cost")
)
