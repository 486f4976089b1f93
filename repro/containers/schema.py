"""The tables of a repositioning problem. A day counts from 1, the first day of week 1."""

from math import nan

from repro.tables import Column, Schema

_PORT = Column("port", "A port of the table ports", "text")
_SIZE = Column("size", "A size of the table sizes", "text")
_SERVICE = Column("service", "A service of the table services", "text")
_PAST_WEEK = Column("week", "Any name for a past week", "text")
_CALL = Column(
    "call", "The call's number within its service, from 1, if the port is ambiguous", "integer", 0
)

SCHEMA = Schema(
    {
        "sizes": (
            Column("size", "The name of a container size", "text"),
            Column("teu", "The slots that one container takes, in twenty-foot units (TEU)"),
        ),
        "ports": (
            Column("port", "The port's name; it has a row for each size", "text"),
            _SIZE,
            Column("stock", "Empty containers there when week 1 begins", "integer"),
            Column("supply", "Empties that come back in a week, on average"),
            Column("demand", "Empties that shippers take in a week, on average"),
            Column("load_cost", "Cost of loading one container"),
            Column("unload_cost", "Cost of unloading one container"),
            Column("holding_cost", "Cost of storing one container for a day"),
            Column("shortage_cost", "Cost of each container that is lacking, and is leased there"),
        ),
        "services": (
            Column("service", "The name of a loop that is sailed every week", "text"),
            Column("weeks", "Weeks that a round trip takes", "integer"),
        ),
        "calls": (
            _SERVICE,
            _PORT,
            Column("day", "Day of the call on one round trip; 1 to 7 are week 1", "integer"),
            Column("free_slots", "TEU left for empties on the leg to the next call, on average"),
            Column("sailing_cost", "Cost of carrying one TEU on that leg", default=0.0),
        ),
        "forecast": (
            Column("week", "The week that departs from the average, from 1", "integer"),
            _PORT,
            _SIZE,
            Column("supply", "Empties that come back in that week", default=nan),
            Column("demand", "Empties that shippers take in that week", default=nan),
        ),
        "bookings": (
            Column("week", "The week of a call that departs from the average, from 1", "integer"),
            _SERVICE,
            _PORT,
            _CALL,
            Column("free_slots", "TEU left for empties on the leg that leaves it"),
        ),
        "aboard": (
            _SERVICE,
            Column("port", "The vessel's next port", "text"),
            _CALL,
            Column("day", "The day on which it calls there", "integer"),
            _SIZE,
            Column("containers", "Empties that it carries when week 1 begins", "integer"),
        ),
        "history": (
            _PAST_WEEK,
            _PORT,
            _SIZE,
            Column("supply", "Empties that came back in that week"),
            Column("demand", "Empties that shippers asked for in that week"),
        ),
        "slot_history": (
            _PAST_WEEK,
            _SERVICE,
            _PORT,
            _CALL,
            Column("free_slots", "TEU that were left for empties on the leg that leaves it"),
        ),
    },
    settings=(
        Column("weeks", "The planning horizon, with week 1", "integer"),
        Column(
            "distribution",
            "normal, exponential, uniform or history; if empty, history where there is one",
            "text",
            "",
        ),
        Column("variation", "Standard deviation over mean, for weeks after the first", default=0.3),
    ),
    optional=("forecast", "bookings", "aboard", "history", "slot_history"),
)
