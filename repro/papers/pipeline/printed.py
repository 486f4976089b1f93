"""The paper's numbers, in the shapes that the computations need."""

from typing import Any

import numpy as np
import pandas as pd

from repro._support.arrays import Floats
from repro.ledger import Printed, published
from repro.pipeline.viscosity import Viscosity

SCHEMES = ("practical", "optimal")
COEFFICIENTS = ("a₁", "b₁", "a₂", "b₂")
# The paper gives no value. Another would only rescale the price of electricity.
GRAVITY = 9.8
_DECISIONS = {"fixed_pumps": "x", "variable_head_m": "ΔH (m)", "temp_rise_c": "ΔT (°C)"}


def stated(name: str) -> Printed:
    """Something that the prose says."""
    return published("pipeline", "text")[name]


def measured_viscosity() -> tuple[Floats, Floats]:
    """Table 3: the temperatures, and the viscosity at each."""
    table = published("pipeline", "table-3")
    return np.array(table.rows, float), table.values("Viscosity (mPa·s)")


def printed_viscosity() -> Viscosity:
    return Viscosity(*(stated(name).value for name in COEFFICIENTS))


def by_station(column: str, missing: float = 0.0) -> Floats:
    """One column of Table 4."""
    table = published("pipeline", "table-4")
    return np.array(
        [table[r, column].value if (r, column) in table else missing for r in table.rows]
    )


def printed_cells(scheme: str, column: str) -> list[Printed]:
    """One column of Table 5, for one scheme."""
    return [c for c in published("pipeline", "table-5").column(column) if c.row.startswith(scheme)]


def printed_scheme(scheme: str) -> dict[str, Any]:
    """A scheme of Table 5, as the arguments of `pipeline.simulate`."""
    return {
        name: np.array([cell.value for cell in printed_cells(scheme, column)])
        for name, column in _DECISIONS.items()
    }


def printed_answer(scheme: str) -> dict[str, pd.DataFrame]:
    """A scheme of Table 5, as the tables that `pipeline.check` takes."""
    table = pd.DataFrame(printed_scheme(scheme)).astype({"fixed_pumps": int})
    table.insert(0, "station", np.arange(len(table)) + 1)
    return {"stations": table}


def rounding_share() -> float:
    """The largest share of itself by which rounding can have moved a head or heating of Table 5.

    A figure that is printed as zero is taken to be exact: the pump or the furnace is off.
    """
    table = published("pipeline", "table-5")
    cells = [*table.column("ΔH (m)"), *table.column("ΔT (°C)")]
    return max(cell.unit / 2 / cell.value for cell in cells if cell.value)
