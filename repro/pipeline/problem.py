"""A line: stations with pumps and a furnace, joined by sections of pipe in segments.

At each station but the last, x fixed and y variable pumps run, the latter with a total head v, and
the furnace adds ΔT. A regulator may throw head away. Along each segment::

    T' = Tₐ + (T − Tₐ)·exp(−K π d L / (ρ Q c))        Tₐ: the ground, plus the heat of friction
    H' = H − β Q^(2−m) ν(T/3 + 2T'/3)^m L / D^(5−m) − ΔZ

The cost of a day's electricity and heat is minimised, with every head and temperature within its
limits. This is model (HOP) of Yang, Huang, Dai and Li (2019), "Solving heated oil pipeline problems
via mixed integer nonlinear programming approach". It departs from it in two ways: one price of
heat stands for the fuel's price, its heating value and the furnaces' efficiency, and the last
segment of a section keeps its own head limits as well as the next station's.

Beyond the paper, a station may have its own prices, a limit on its furnace and a pump curve, and
the heat of friction may follow the friction.
"""

import math
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from repro._support.arrays import Floats, FrozenData, Ints, setting
from repro.errors import InputError
from repro.pipeline.diagnostics.rules import LineData, validate
from repro.pipeline.diagnostics.wrong_units import warn_of_doubts
from repro.pipeline.friction import FrictionLaw, law_of
from repro.pipeline.schema import SEGMENTS, SETTINGS, STATIONS
from repro.pipeline.viscosity import Viscosity
from repro.schema import frozen_table


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Line(FrozenData):
    """A pipeline and its oil. `dataclasses.replace` makes a changed copy.

    ``stations`` and ``segments`` are DataFrames or dictionaries with the columns of the files, and
    the other arguments are the settings. A scalar stands for the same value on every row.
    The viscosity in mPa·s at T °C is ``a1·exp(−b1·T) + a2·exp(−b2·T)``.

    Example:
        >>> from repro import pipeline
        >>> line = pipeline.Line(
        ...     stations={
        ...         "station": ["Field", "Port"],
        ...         "flow_m3_h": 2200,
        ...         "fixed_pumps": [3, 0],
        ...         "fixed_pump_head_m": 230,
        ...         "fixed_pump_efficiency": 0.8,
        ...         "min_inlet_head_m": 40,
        ...         "max_inlet_head_m": [40, 750],
        ...         "min_inlet_temp_c": [38, 35],
        ...         "max_inlet_temp_c": [38, 50],
        ...         "max_outlet_temp_c": 50,
        ...     },
        ...     segments={
        ...         "from_station": "Field",
        ...         "length_m": [30_000, 30_000],
        ...         "rise_m": [150, -20],
        ...         "inner_diameter_m": 0.7,
        ...         "outer_diameter_m": 0.72,
        ...         "heat_transfer_w_m2_c": 2,
        ...         "ground_temp_c": 8,
        ...     },
        ...     density_kg_m3=860,
        ...     specific_heat_j_kg_c=2400,
        ...     electricity_price_per_kwh=0.65,
        ...     heat_price_per_gj=43,
        ...     viscosity_a1_mpa_s=300,
        ...     viscosity_b1_per_c=0.05,
        ... )
        >>> line, pipeline.solve(line).fixed_pumps.tolist()
        (<Line: 2 stations, 60 km>, [2])
    """

    stations: Mapping[str, Any]
    segments: Mapping[str, Any]
    density_kg_m3: float
    specific_heat_j_kg_c: float
    electricity_price_per_kwh: float
    heat_price_per_gj: float
    viscosity_a1_mpa_s: float
    viscosity_b1_per_c: float
    viscosity_a2_mpa_s: float = 0.0
    viscosity_b2_per_c: float = 0.0
    gravity_m_s2: float = 9.81
    friction_beta: float = 0.0246
    friction_m: float = 0.25
    friction_law: str = ""
    friction_heat: str = "constant"
    measured_from_c: float = -math.inf
    measured_to_c: float = math.inf

    def __post_init__(self) -> None:
        values: dict[str, Any] = {
            "stations": frozen_table("stations", self.stations, STATIONS),
            "segments": frozen_table("segments", self.segments, SEGMENTS),
        }
        for column in SETTINGS:
            name, value = column.name, getattr(self, column.name)
            if column.kind == "text":
                values[name] = str(value or column.default).strip().lower()
            else:
                values[name] = setting(value, name)
        vars(self).update(values)
        data = self._data
        validate(data)
        warn_of_doubts(data)

    @property
    def _data(self) -> LineData:
        settings = {column.name: getattr(self, column.name) for column in SETTINGS}
        return LineData(
            self.stations, self.segments, settings, self.section_of_segment, self.viscosity
        )

    @property
    def sections(self) -> int:
        """The number of stretches between stations: one fewer than the stations."""
        return len(self.stations["station"]) - 1

    @property
    def viscosity(self) -> Viscosity:
        return Viscosity(
            self.viscosity_a1_mpa_s,
            self.viscosity_b1_per_c,
            self.viscosity_a2_mpa_s,
            self.viscosity_b2_per_c,
        )

    @property
    def friction(self) -> FrictionLaw:
        """The β and m in force: those of ``friction_law``, if it names one."""
        return law_of(self.friction_law, self.friction_beta, self.friction_m, self.gravity_m_s2)

    @property
    def friction_heat_varies(self) -> bool:
        return self.friction_heat == "variable"

    @cached_property
    def section_of_segment(self) -> Ints:
        place = {name: index for index, name in enumerate(self.stations["station"])}
        return np.array([place.get(name, -1) for name in self.segments["from_station"]], np.int64)

    @cached_property
    def segment_flow_m3_s(self) -> Floats:
        return self._data.segment_flow_m3_s

    def at_flow(self, flow_m3_h: float) -> "Line":
        """A copy with this flow at the first station, and every other flow in proportion."""
        flow = setting(flow_m3_h, "flow_m3_h")
        if not 0 < flow < math.inf:
            raise InputError(f"the flow must be a positive number of m³/h, not {flow_m3_h!r}")
        # Such a copy cannot be faulty, and a search makes hundreds, so it is not validated again.
        scaled, first = copy(self), self.stations["flow_m3_h"][0]
        tables = {"stations": self.stations, "segments": self.segments}
        scaled.__setstate__(
            {name: {**t, "flow_m3_h": t["flow_m3_h"] / first * flow} for name, t in tables.items()}
        )
        vars(scaled)["section_of_segment"] = self.section_of_segment
        return scaled

    def segment_name(self, segment: int) -> str:
        """A segment, given its place in the table from 0."""
        return self._data.segment_name(segment)

    def section_name(self, section: int) -> str:
        return self._data.section_name(section)

    def __repr__(self) -> str:
        length = self.segments["length_m"].sum() / 1000
        return f"<Line: {self.sections + 1:,} stations, {length:,.6g} km>"
