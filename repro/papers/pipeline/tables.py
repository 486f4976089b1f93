"""The paper's tables, and ours."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

from repro import pipeline
from repro.ledger import published
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table, printed_frame
from repro.papers.pipeline import notation, studies
from repro.papers.pipeline.claims_routines import on_fitted_line
from repro.papers.pipeline.claims_viscosity import nudged_curve
from repro.papers.pipeline.experiments import GEOGRAPHIES, VARIANTS, describe_sections
from repro.papers.pipeline.geography import fitted_line, fitted_optimum
from repro.papers.pipeline.peer_trials import STATIONS, VARIABLE_HEAT
from repro.papers.pipeline.printed import (
    SCHEMES,
    by_station,
    measured_viscosity,
    printed_answer,
    printed_scheme,
)
from repro.papers.pipeline.qt_line import TYPICAL_TEMP_C
from repro.pipeline import Line, Scheme
from repro.pipeline.viscosity import fit_viscosity

_TABLE_5 = {
    "fixed_pumps": "x",
    "variable_head_m": "ΔH (m)",
    "power_cost": "Power cost",
    "temp_rise_c": "ΔT (°C)",
    "heat_cost": "Fuel cost",
}
_TABLE_7 = {"cost": "Cost (yuan/d)", "seconds": "Time (s)", "nodes": "Nodes", "solves": "Solves"}
_SECTIONS = {
    "section": "From station",
    "length_km": "Length (km)",
    "rise_m": "Rise (m)",
    "heat_transfer": "Heat transfer (W/(m²·°C))",
    "practical_arrival_c": "Practical scheme arrives at (°C)",
    "optimal_arrival_c": "Optimal scheme arrives at (°C)",
}


def _table_3(_: Evidence) -> pd.DataFrame:
    temperatures, measured = measured_viscosity()
    return pd.DataFrame(
        {"Temperature (°C)": temperatures.astype(int), "Viscosity (mPa·s)": measured}
    )


def _table_4(_: Evidence) -> pd.DataFrame:
    columns = {name: by_station(name, np.nan) for name in published("pipeline", "table-4").columns}
    return pd.DataFrame({"Station": np.arange(len(by_station("D (mm)"))) + 1, **columns})


def _table_4_format(_: Mapping[str, Any], column: str) -> str:
    if column.endswith("efficiency"):
        return "{:.1f}%"
    return ".2f" if column.endswith("(m)") else ",.0f"


def compared_schemes(line: Line, optimal: Scheme) -> pd.DataFrame:
    """Table 5 on a Q-T line: the printed practical scheme, a solved one, and the total of each."""
    practical = pipeline.simulate(line, **printed_scheme("practical"))
    runs = {"practical": practical.tables["stations"], "optimal": optimal.tables["stations"]}
    schemes = pd.concat(
        stations[list(_TABLE_5)][:-1]
        .rename(columns=_TABLE_5)
        .assign(Scheme=name, Station=[str(j + 1) for j in range(line.sections)])
        for name, stations in runs.items()
    )
    totals = schemes.groupby("Scheme", sort=False)[["Power cost", "Fuel cost"]].sum().reset_index()
    table = pd.concat([schemes, totals.assign(Station="all")], ignore_index=True)
    table = table[["Scheme", "Station", *_TABLE_5.values()]]
    return table.assign(**{"Total cost": table["Power cost"] + table["Fuel cost"]})


def _printed_decisions(scheme: str) -> Table:
    return Table(
        f"{scheme}-scheme",
        lambda _: printed_answer(scheme)["stations"],
        f"The decisions of the {scheme} scheme, as the authors give them in Table 5, under the "
        "headings that the command repro check reads.",
        ".2f",
        "inputs",
    )


def _table_6(_: Evidence) -> pd.DataFrame:
    ours = {"IPOPT": "IPOPT, through CasADi", "LINPROG": "HiGHS"}
    table = printed_frame("pipeline", "table-6")
    return table.assign(**{"Our solver": table["Solver"].map(ours)})


def _table_7(evidence: Evidence) -> pd.DataFrame:
    runs = on_fitted_line(evidence).reindex(list(VARIANTS))
    table = runs[list(_TABLE_7)].rename(columns=_TABLE_7).reset_index(drop=True)
    table.insert(0, "Method", [variant.label for variant in VARIANTS.values()])
    return table


def _coefficients(_: Evidence) -> pd.DataFrame:
    curves = {
        "Table 3 as printed": fit_viscosity(*measured_viscosity()),
        "Table 3 nudged to meet the printed curve": nudged_curve(),
    }
    rows = [(name, *curve) for name, curve in curves.items()]
    return pd.DataFrame(rows, columns=["Least squares on", "a1", "b1", "a2", "b2"])


def _fitted_sections(_: Evidence) -> pd.DataFrame:
    return describe_sections(fitted_line())[list(_SECTIONS)].rename(columns=_SECTIONS)


def _variable_heat(evidence: Evidence) -> pd.DataFrame:
    effects = evidence.full(GEOGRAPHIES)["friction_heat"]
    constants = {
        "cost_percent": f"{TYPICAL_TEMP_C:g} °C",
        "cost_percent_mean": "each section's mean temperature",
        "cost_percent_cooler": f"{studies.COOLER_TEMP_C:g} °C",
    }
    rows = [
        (name, *effects[column].agg(["min", "median", "max"]))
        for column, name in constants.items()
        if column in effects
    ]
    return pd.DataFrame(rows, columns=["Constant taken at", "Least", "Median", "Greatest"])


def _against_scip(evidence: Evidence) -> pd.DataFrame:
    kinds = {"Furnace limits, prices, pump curves": STATIONS, "Variable heat": VARIABLE_HEAT}
    rows = [
        (kind, method, len(runs), int(runs.feasible.sum()), int(runs.agrees.sum()))
        for kind, experiment in kinds.items()
        for method, runs in evidence.full(experiment)["runs"].groupby("method", sort=False)
    ]
    return pd.DataFrame(rows, columns=["Lines with", "Method", "Lines", "Feasible", "Agree"])


TABLES = [
    Table(
        "table-1",
        notation.constants,
        "Table 1. The constants of the model, in the paper's symbols and our words.",
        holds="notation",
    ),
    Table(
        "table-2",
        notation.variables,
        "Table 2. The variables of the model, in the paper's symbols and our words.",
        holds="notation",
    ),
    Table(
        "table-3",
        _table_3,
        "Table 3. The dynamic viscosity of the oil in the Q-T line, as the authors give it.",
        ".1f",
        "inputs",
    ),
    Table(
        "table-4",
        _table_4,
        "Table 4. The stations of the Q-T line, as the authors give them: the flow Q, the inner "
        "diameter D of the pipe that leaves each, and its fixed and variable pumps.",
        _table_4_format,
        "inputs",
    ),
    Table(
        "table-5",
        lambda _: compared_schemes(fitted_line(), fitted_optimum()),
        "Table 5. Two schemes on the fitted line, with costs in yuan a day. x fixed pumps run, the "
        "variable pumps add the head ΔH, and the furnace adds ΔT. The decisions of the practical "
        "scheme are the authors', and we simulate their costs. The optimal scheme is the one that "
        "Algorithm 1 finds. The paper sets the two side by side; the totals are our addition.",
        lambda _, column: ".0f" if column == "x" else ",.2f",
    ),
    Table(
        "table-6",
        _table_6,
        "Table 6. The three routines that solve the convex relaxation, with the paper's solvers "
        "and ours.",
        holds="notation",
    ),
    Table(
        "table-7",
        _table_7,
        "Table 7. Algorithm 1 on the fitted line: the cost that it finds, its processor time, the "
        "nodes that it visits and the linear or nonlinear programs that it solves. The first three "
        "rows are the paper's routines, with a tolerance of 1 mm and exact second derivatives. The "
        "next two keep the simplex basis, which is our change. The last three vary what the paper "
        "does not state.",
        lambda _, column: ",.0f" if column in ("Nodes", "Solves") else ",.2f",
    ),
    *map(_printed_decisions, SCHEMES),
    Table(
        "viscosity-coefficients",
        _coefficients,
        "The coefficients of our viscosity curve. The first row rests on no fitted input. For the "
        "second, the measurements were changed within their rounding to meet the printed curve.",
        {"a1": ",.0f", "b1": ".5f", "a2": ".3f", "b2": ".6f"},
    ),
    Table(
        "fitted-line",
        _fitted_sections,
        "The sections of the fitted line, and the temperature at which each scheme of Table 5 "
        "reaches the next station. The lowest temperature allowed is 35 °C.",
        ".1f",
    ),
    Table(
        "variable-heat",
        _variable_heat,
        "How the optimal cost changes when the heat of friction follows the friction, over the "
        "fitted lines. Each row compares with another choice of the constant that it replaces.",
        "{:+.2f}%",
    ),
    Table(
        "against-scip",
        _against_scip,
        "Each method against SCIP on small random lines. They agree if both find the line "
        "infeasible, or both prove the same optimal cost and pass the simulator.",
    ),
]
