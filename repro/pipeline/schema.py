"""The columns of a line's tables, with their meanings, units, defaults and allowed values."""

from math import inf, nan

from repro.pipeline.friction import LAWS
from repro.schema import NOT_NEGATIVE, POSITIVE, Column, Range, Schema

_EFFICIENCY = Range(above=0, most=1, if_high="it is a fraction, such as 0.78 or 78%")
_DIAMETER = Range(above=0, most=10, if_high="the unit is the metre")

STATIONS = (
    Column("station", "The station's name, in the order of the flow", "text"),
    Column(
        "flow_m3_h",
        "Flow through its pumps and furnace, m³/h",
        "number",
        nan,
        True,
        unit="m³/h",
        allowed=POSITIVE,
    ),
    Column("fixed_pumps", "Number of constant-speed pumps", "integer", 0, allowed=NOT_NEGATIVE),
    Column("fixed_pump_head_m", "Head of each, m", default=nan, unit="m", allowed=POSITIVE),
    Column(
        "fixed_pump_efficiency",
        "Their efficiency, as 0.78 or 78%",
        default=nan,
        unit="share",
        allowed=_EFFICIENCY,
    ),
    Column("variable_pumps", "Number of variable-speed pumps", "integer", 0, allowed=NOT_NEGATIVE),
    Column(
        "variable_pump_min_head_m",
        "Least head of each while it runs, m",
        default=0.0,
        unit="m",
        allowed=NOT_NEGATIVE,
    ),
    Column(
        "variable_pump_max_head_m",
        "Greatest head of each, m",
        default=nan,
        unit="m",
        allowed=POSITIVE,
    ),
    Column(
        "variable_pump_efficiency",
        "Their efficiency, as 0.78 or 78%",
        default=nan,
        unit="share",
        allowed=_EFFICIENCY,
    ),
    Column("min_inlet_head_m", "Lowest head on arrival, m", unit="m"),
    Column("max_inlet_head_m", "Highest head on arrival, m", default=inf, unit="m"),
    Column("min_inlet_temp_c", "Lowest temperature on arrival, °C", unit="°C"),
    Column("max_inlet_temp_c", "Highest temperature on arrival, °C", default=inf, unit="°C"),
    Column("min_outlet_head_m", "Lowest head on leaving, m", default=0.0, unit="m"),
    Column("max_outlet_head_m", "Highest head on leaving, m", default=inf, unit="m"),
    Column("min_outlet_temp_c", "Lowest temperature on leaving, °C", default=-inf, unit="°C"),
    Column(
        "max_outlet_temp_c", "Highest temperature on leaving, °C", "number", nan, True, unit="°C"
    ),
    Column(
        "max_heat_kw",
        "Most heat that its furnaces can give the oil, kW; 0 if it has none",
        default=inf,
        unit="kW",
        allowed=NOT_NEGATIVE,
    ),
    Column(
        "electricity_price_per_kwh",
        "Its price of electricity, if not that of the settings",
        default=nan,
        unit="{money}/kWh",
        allowed=NOT_NEGATIVE,
    ),
    Column(
        "heat_price_per_gj",
        "Its price of heat, if not that of the settings",
        default=nan,
        unit="{money}/GJ",
        allowed=NOT_NEGATIVE,
    ),
    Column(
        "pump_rated_flow_m3_h",
        "Flow at which its pumps give the heads above, m³/h, if they follow a curve",
        default=nan,
        unit="m³/h",
        allowed=POSITIVE,
    ),
    Column(
        "pump_shutoff_head_m", "Head of each at no flow, m", default=nan, unit="m", allowed=POSITIVE
    ),
)
SEGMENTS = (
    Column(
        "from_station",
        "The last station upstream of the segment",
        "text",
        refers_to=("stations", "station"),
    ),
    Column("length_m", "Length, m", unit="m", allowed=POSITIVE),
    Column("rise_m", "Elevation of its end above its start, m", unit="m"),
    Column(
        "flow_m3_h",
        "Flow, m³/h, if it is not that of the station",
        default=nan,
        unit="m³/h",
        allowed=POSITIVE,
    ),
    Column("inner_diameter_m", "Inner diameter, m", unit="m", allowed=_DIAMETER),
    Column("outer_diameter_m", "Outer diameter, m", unit="m", allowed=_DIAMETER),
    Column(
        "heat_transfer_w_m2_c",
        "Heat transfer coefficient to the ground, W/(m²·°C)",
        unit="W/(m²·°C)",
        allowed=NOT_NEGATIVE,
    ),
    Column("ground_temp_c", "Temperature of the ground, °C", unit="°C"),
    Column(
        "friction_heat_c",
        "How much warmer friction makes the ground seem, °C",
        default=0.0,
        unit="°C",
        allowed=NOT_NEGATIVE,
    ),
    Column("min_head_m", "Lowest head at its end, m", default=0.0, unit="m"),
    Column("max_head_m", "Highest head at its end, m", default=inf, unit="m"),
)
VISCOSITY = (
    Column("temp_c", "Temperature of a measurement, °C", unit="°C"),
    Column("viscosity_mpa_s", "Dynamic viscosity, mPa·s", unit="mPa·s", allowed=POSITIVE),
)
SETTINGS = (
    Column(
        "density_kg_m3",
        "Density of the oil, kg/m³",
        unit="kg/m³",
        allowed=Range(least=100, if_low="the unit is kg/m³"),
    ),
    Column(
        "specific_heat_j_kg_c",
        "Specific heat of the oil, J/(kg·°C)",
        unit="J/(kg·°C)",
        allowed=Range(least=100, if_low="the unit is J/(kg·°C)"),
    ),
    Column(
        "electricity_price_per_kwh",
        "Price of electricity, per kWh",
        unit="{money}/kWh",
        allowed=NOT_NEGATIVE,
    ),
    Column(
        "heat_price_per_gj",
        "Price of heat that reaches the oil, per GJ",
        unit="{money}/GJ",
        allowed=NOT_NEGATIVE,
    ),
    Column("viscosity_a1_mpa_s", "a₁ of the viscosity curve, mPa·s", default=nan, unit="mPa·s"),
    Column("viscosity_b1_per_c", "b₁, per °C", default=nan, unit="1/°C"),
    Column(
        "viscosity_a2_mpa_s", "a₂, mPa·s, if the curve has a second term", default=nan, unit="mPa·s"
    ),
    Column("viscosity_b2_per_c", "b₂, per °C", default=nan, unit="1/°C"),
    Column(
        "measured_from_c",
        "Lowest temperature at which the curve holds, °C",
        default=-inf,
        unit="°C",
    ),
    Column("measured_to_c", "Highest, °C", default=inf, unit="°C"),
    Column(
        "gravity_m_s2", "Acceleration of gravity, m/s²", default=9.81, unit="m/s²", allowed=POSITIVE
    ),
    Column(
        "friction_law",
        "`smooth` or `laminar`, in place of β and m",
        "text",
        "",
        allowed=tuple(LAWS),
    ),
    Column(
        "friction_beta",
        "β of the friction formula, s²/m",
        default=0.0246,
        unit="s²/m",
        allowed=POSITIVE,
    ),
    Column(
        "friction_m",
        "Its exponent m; the defaults are for smooth pipe",
        default=0.25,
        allowed=Range(least=0, most=1, if_high="1 is laminar flow"),
    ),
    Column(
        "friction_heat",
        "`constant` takes the heat of friction from `friction_heat_c`; `variable` computes it",
        "text",
        "constant",
        allowed=("constant", "variable"),
    ),
)
SCHEMA = Schema(
    {"stations": STATIONS, "segments": SEGMENTS, "viscosity": VISCOSITY},
    SETTINGS,
    optional=("viscosity",),
    keys={"stations": ("station",)},
)
# A count is read as any number, since a fraction of a pump is a broken limit and not a bad file.
DECISIONS = Schema(
    {
        "stations": (
            Column("station", "The station's name", "text"),
            Column("fixed_pumps", "How many fixed pumps run", default=nan),
            Column("variable_pumps", "How many variable pumps run", default=nan),
            Column("variable_head_m", "Their total head, m", default=nan, unit="m"),
            Column("temp_rise_c", "How far the furnace warms the oil, °C", default=nan, unit="°C"),
            Column("throttled_m", "Head that the regulator throws away, m", default=nan, unit="m"),
        )
    },
    is_problem=False,
)
