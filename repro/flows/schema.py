"""The columns of a network's tables, with their meanings, units, defaults and allowed values."""

from math import inf

from repro.schema import NOT_NEGATIVE, POSITIVE, Column, Schema

COST_TERMS = ("cost", "cost_slope", "cost_t2", "cost_t3", "cost_t4", "cost_t5")

SCHEMA = Schema(
    {
        "arcs": (
            Column("from", "The node that the arc leaves", "text", refers_to=("nodes", "node")),
            Column("to", "The node that it enters", "text", refers_to=("nodes", "node")),
            Column("name", "Tells parallel arcs apart", "text", ""),
            Column(
                "start",
                "The time from which the row holds",
                default=0.0,
                unit="{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "transit_time",
                "The time that flow takes if it enters now; it may be 0",
                unit="{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "capacity",
                "The most that may enter, per unit of time, or `unlimited`",
                unit="{amount}/{time}",
                may_be_infinite=True,
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "cost",
                "Cost of a unit that enters at time t: the constant",
                unit="{money}/{amount}",
            ),
            Column(
                "cost_slope", "The coefficient of t", default=0.0, unit="{money}/{amount}/{time}"
            ),
            *(
                Column(
                    term,
                    f"The coefficient of t{power}",
                    default=0.0,
                    unit=f"{{money}}/{{amount}}/{{time}}{power}",
                )
                for term, power in zip(COST_TERMS[2:], "²³⁴⁵", strict=True)
            ),
        ),
        "nodes": (
            Column("node", "The node's name", "text"),
            Column(
                "start",
                "The time from which the row holds",
                default=0.0,
                unit="{time}",
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "initial_storage",
                "The amount stored at time 0",
                default=0.0,
                unit="{amount}",
                counts_once=True,
                allowed=NOT_NEGATIVE,
            ),
            Column(
                "supply_rate",
                "Supply per unit of time; a demand is negative",
                default=0.0,
                unit="{amount}/{time}",
            ),
            Column(
                "storage_cost",
                "Cost of storing one unit for one unit of time",
                default=0.0,
                unit="{money}/{amount}/{time}",
            ),
            Column(
                "storage_capacity",
                "The most that may be stored: the constant",
                default=inf,
                unit="{amount}",
            ),
            Column(
                "storage_capacity_slope",
                "The coefficient of t",
                default=0.0,
                unit="{amount}/{time}",
            ),
        ),
    },
    settings=(
        Column(
            "horizon",
            "The time by which all flow must have arrived",
            unit="{time}",
            allowed=POSITIVE,
        ),
        Column(
            "time",
            "`continuous`, or `discrete` for the steps 0, 1, …",
            "text",
            "continuous",
            allowed=("continuous", "discrete"),
        ),
        Column(
            "transit_step",
            "If not 0, round transit times to multiples of it",
            default=0.0,
            unit="{time}",
            allowed=NOT_NEGATIVE,
        ),
    ),
)

_ARC = (
    Column("from", "The node that the arc leaves", "text"),
    Column("to", "The node that it enters", "text"),
    Column("name", "Tells parallel arcs apart", "text", ""),
)
_RATES = (
    Column("start", "When flow begins to enter at this rate", allowed=NOT_NEGATIVE),
    Column("end", "When it stops"),
    Column("rate", "The amount per unit of time; rows that overlap add up"),
)


def _flows(*columns: Column) -> Schema:
    return Schema({"flows": (*_ARC, *columns)}, optional=("flows",), is_problem=False)


# All that `check` reads of an answer. In discrete time it may take the second form.
DECISIONS = _flows(*_RATES)
STEP_DECISIONS = _flows(
    Column("step", "The step at which flow enters"),
    Column("amount", "How much enters; rows with the same arc and step add up"),
)
# A flow of the user's own, to purify or to test. It is laid out like a plan's table ``flows``.
FLOW_SCHEMA = _flows(
    *_RATES, Column("amount", "Ignored, so that a plan's own table can be read", default=0.0)
)
