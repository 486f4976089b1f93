"""The tables of a repositioning problem. A day counts from 1, the first day of week 1."""

from dataclasses import replace
from math import nan

from repro.schema import Column, Range, Schema

DISTRIBUTIONS = ("normal", "exponential", "uniform", "history")
LARGEST_VALUE = 1e9
LONGEST_WEEKS = 104

_AMOUNT = Range(least=0, most=LARGEST_VALUE)
_POSITIVE = Range(above=0, most=LARGEST_VALUE)

_PORT = Column("port", "A port of the table ports", "text", refers_to=("ports", "port"))
_SIZE = Column("size", "A size of the table sizes", "text", refers_to=("sizes", "size"))
_SERVICE = Column(
    "service", "A service of the table services", "text", refers_to=("services", "service")
)
_PAST_WEEK = Column("week", "Any name for a past week", "text")
_CALL = Column(
    "call",
    "The call's number within its service, from 1, if the port is ambiguous",
    "integer",
    0,
    allowed=_AMOUNT,
)

SCHEMA = Schema(
    {
        "sizes": (
            Column("size", "The name of a container size", "text"),
            Column(
                "teu",
                "The slots that one container takes, in twenty-foot units (TEU)",
                unit="TEU/container",
                allowed=_POSITIVE,
            ),
        ),
        "ports": (
            Column("port", "The port's name; it has a row for each size", "text"),
            _SIZE,
            Column(
                "stock",
                "Empty containers there when week 1 begins",
                "integer",
                unit="container",
                allowed=_AMOUNT,
            ),
            Column(
                "supply",
                "Empties that come back in a week, on average",
                unit="container/week",
                allowed=_AMOUNT,
            ),
            Column(
                "demand",
                "Empties that shippers take in a week, on average",
                unit="container/week",
                allowed=_AMOUNT,
            ),
            Column(
                "load_cost",
                "Cost of loading one container",
                unit="{money}/container",
                allowed=_AMOUNT,
            ),
            Column(
                "unload_cost",
                "Cost of unloading one container",
                unit="{money}/container",
                allowed=_AMOUNT,
            ),
            Column(
                "holding_cost",
                "Cost of storing one container for a day",
                unit="{money}/container/day",
                allowed=_AMOUNT,
            ),
            Column(
                "shortage_cost",
                "Cost of each container that is lacking, and is leased there",
                unit="{money}/container",
                allowed=_AMOUNT,
            ),
            Column(
                "latitude",
                "Degrees north, for the map; one row of a port will do",
                default=nan,
                allowed=Range(least=-90, most=90),
            ),
            Column(
                "longitude",
                "Degrees east, likewise",
                default=nan,
                allowed=Range(least=-360, most=360),
            ),
        ),
        "services": (
            Column("service", "The name of a loop that is sailed every week", "text"),
            Column(
                "weeks", "Weeks that a round trip takes", "integer", unit="week", allowed=_POSITIVE
            ),
        ),
        "calls": (
            _SERVICE,
            _PORT,
            Column(
                "day",
                "Day of the call on one round trip; 1 to 7 are week 1",
                "integer",
                unit="day",
                allowed=Range(least=-LARGEST_VALUE, most=LARGEST_VALUE),
            ),
            Column(
                "free_slots",
                "TEU left for empties on the leg to the next call, on average",
                unit="TEU",
                allowed=_AMOUNT,
            ),
            Column(
                "sailing_cost",
                "Cost of carrying one TEU on that leg",
                default=0.0,
                unit="{money}/TEU",
                allowed=_AMOUNT,
            ),
        ),
        "forecast": (
            Column(
                "week",
                "The week that departs from the average, from 1",
                "integer",
                unit="week",
                allowed=_POSITIVE,
            ),
            _PORT,
            _SIZE,
            Column(
                "supply",
                "Empties that come back in that week",
                default=nan,
                unit="container/week",
                allowed=_AMOUNT,
            ),
            Column(
                "demand",
                "Empties that shippers take in that week",
                default=nan,
                unit="container/week",
                allowed=_AMOUNT,
            ),
        ),
        "bookings": (
            Column(
                "week",
                "The week of a call that departs from the average, from 1",
                "integer",
                unit="week",
                allowed=_POSITIVE,
            ),
            _SERVICE,
            _PORT,
            _CALL,
            Column(
                "free_slots",
                "TEU left for empties on the leg that leaves it",
                unit="TEU",
                allowed=_AMOUNT,
            ),
        ),
        "aboard": (
            _SERVICE,
            Column("port", "The vessel's next port", "text", refers_to=("ports", "port")),
            _CALL,
            Column(
                "day", "The day on which it calls there", "integer", unit="day", allowed=_POSITIVE
            ),
            _SIZE,
            Column(
                "containers",
                "Empties that it carries when week 1 begins",
                "integer",
                unit="container",
                allowed=_AMOUNT,
            ),
        ),
        "history": (
            _PAST_WEEK,
            _PORT,
            _SIZE,
            Column(
                "supply",
                "Empties that came back in that week",
                unit="container/week",
                allowed=_AMOUNT,
            ),
            Column(
                "demand",
                "Empties that shippers asked for in that week",
                unit="container/week",
                allowed=_AMOUNT,
            ),
        ),
        "slot_history": (
            replace(_PAST_WEEK, refers_to=("history", "week"), may_be_new=True),
            _SERVICE,
            _PORT,
            _CALL,
            Column(
                "free_slots",
                "TEU that were left for empties on the leg that leaves it",
                unit="TEU",
                allowed=_AMOUNT,
            ),
        ),
    },
    settings=(
        Column(
            "weeks",
            "The planning horizon, with week 1",
            "integer",
            unit="week",
            allowed=Range(least=2, most=LONGEST_WEEKS),
        ),
        Column(
            "distribution",
            "normal, exponential, uniform or history; if empty, history where there is one",
            "text",
            "",
            allowed=DISTRIBUTIONS,
        ),
        Column(
            "variation",
            "Standard deviation over mean, for weeks after the first",
            default=0.3,
            unit="share",
            allowed=Range(least=0, most=10, if_high="30% is 0.3"),
        ),
    ),
    optional=("forecast", "bookings", "aboard", "history", "slot_history"),
    keys={
        "sizes": ("size",),
        "services": ("service",),
        "ports": ("port", "size"),
        "forecast": ("week", "port", "size"),
        "history": ("week", "port", "size"),
    },
)

# What any method must decide. A call and size that have no row lift nothing.
DECISIONS = Schema(
    {
        "moves": (
            Column("day", "The day of the call within week 1, from 1 to 7", "integer", unit="day"),
            Column("service", "The service whose vessel calls", "text"),
            Column("port", "The port at which it calls", "text"),
            _CALL,
            Column("size", "The size of the containers", "text"),
            Column("unload", "Empties that leave the vessel", unit="container"),
            Column("load", "Empties that it then takes on", unit="container"),
        )
    },
    optional=("moves",),
    is_problem=False,
)
