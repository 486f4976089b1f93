"""The results of §6.1 as one table: as printed, by the text, and with the fitted readings."""

import pandas as pd

from repro.errors import InputError
from repro.ledger import published
from repro.maintenance import Fleet
from repro.maintenance.cost_curve.batch import curve_of, pack_fleet
from repro.maintenance.cost_curve.curve import cost_at
from repro.maintenance.cost_curve.relaxation import relaxed_cost_at
from repro.maintenance.published.search_range import search_limits, upper_crossing
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED
from repro.papers.maintenance.example import search_from
from repro.papers.maintenance.experiments import FITTED, TEXT, Reading, reading_named
from repro.papers.maintenance.slip import relaxed_periods

# For each row of the table, its name in text.csv and its format.
_ROWS = {
    "Period at which the relaxation is least": ("period of the relaxation", ".4f"),
    "Cost of the relaxation there, v(R)": ("cost of the relaxation v(R)", ",.2f"),
    "Cost of the first schedule, v(FP)": ("feasible cost v(FP)", ",.2f"),
    "Lower end of the range": ("lower end", ".4f"),
    "Upper end of the range": ("upper end", ".4f"),
    "Improved search: best period": ("optimal period", ".4f"),
    "Improved search: its cost": ("optimal cost without u", ",.2f"),
    "Improved search: its total cost Z": ("optimal cost Z", ",.2f"),
    "Improved search: steps to that period": ("steps to the optimum", ",.0f"),
    "Improved search: steps in all": ("steps in all", ",.0f"),
    "Dynamic search: best period": ("dynamic search: best period", ".4f"),
    "Dynamic search: steps to that period": ("dynamic search: steps to it", ",.0f"),
    "Dynamic search: steps in all": ("dynamic search: steps in all", ",.0f"),
}


def worked_example(fleet: Fleet) -> pd.DataFrame:
    """Both searches on a fleet, beside what the thesis prints for its own five groups."""
    text = published("maintenance", "text")
    return pd.DataFrame(
        {
            "Quantity": list(_ROWS),
            "Printed": [text[name].value for name, _ in _ROWS.values()],
            "Following the text": _column(fleet, reading_named(TEXT)),
            "With fitted readings": _column(fleet, reading_named(FITTED)),
        }
    )


def digits_of(quantity: str) -> str:
    """The format that gives a row the thesis's own digits."""
    return _ROWS[quantity][1]


def _column(fleet: Fleet, reading: Reading) -> list[float]:
    curve = curve_of(fleet)
    (start,) = relaxed_periods(pack_fleet(fleet), reading.equation_19)
    feasible = cost_at(curve, start)
    low, high = search_limits(curve, feasible)
    ends = low, high if reading.cut else upper_crossing(curve, feasible)

    def search(method: str, from_lower_end: bool) -> tuple[float, float, int, int]:
        trace, steps = search_from(fleet, start, ends, method, from_lower_end)
        if not len(trace):
            raise InputError(
                "the first schedule of this fleet is already within the tolerance, so there is no "
                "search to show; a smaller set-up cost usually needs one"
            )
        period, cost, _ = trace.T
        return period[cost.argmin()], cost.min(), int(cost.argmin()) + 1, steps

    period, cost, *steps = search(IMPROVED, from_lower_end=False)
    other_period, _, *other_steps = search(DYNAMIC, reading.from_lower_end)
    before = [start, relaxed_cost_at(curve, start), feasible, *ends]
    total = cost + fleet.coefficients[2].sum()
    return [*before, period, cost, total, *steps, other_period, *other_steps]
