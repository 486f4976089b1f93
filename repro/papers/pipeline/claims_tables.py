"""Tables 4 and 5: what they confirm by themselves, and what needs a geography."""

from dataclasses import replace

import numpy as np
import pandas as pd

from repro.ledger import Cell, Finding, Printed, claim, digits, published, untested, within
from repro.papers.evidence import Evidence
from repro.papers.pipeline import costs
from repro.papers.pipeline.experiments import REDRAWN, describe_sections
from repro.papers.pipeline.geography import fitted_line, fitted_optimum
from repro.papers.pipeline.printed import SCHEMES, printed_cells, printed_scheme, stated
from repro.pipeline import Scheme

_HUNDREDTH = 0.01
_CENTRAL = 95
_THE_GEOGRAPHY = (
    "Could you share the length, elevation, outer diameter, heat transfer coefficient, ground "
    "temperature and heat of friction of each of the 131 segments, and the two prices?"
)
_LINE = (
    "length (km)",
    "stations",
    "segments",
    "longest segment (km)",
    "freezing point (°C)",
    "inlet head (m)",
    "lowest head (m)",
    "highest head (m)",
    "lowest temperature (°C)",
    "β",
)


def _both(column: str) -> list[Printed]:
    return [cell for scheme in SCHEMES for cell in printed_cells(scheme, column)]


def our_costs(prices: tuple[float, float], **changes: float) -> pd.DataFrame:
    """Both schemes, one under the other as in Table 5, with any of their decisions changed."""
    return pd.concat([costs.daily_costs(printed_scheme(s) | changes, prices) for s in SCHEMES])


def compared_power(prices: tuple[float, float]) -> list[Cell]:
    """Table 5's costs of electricity, within the rounding of two efficiencies."""
    pairs = zip(_both("Power cost"), our_costs(prices).power, strict=True)
    return [within(cell, cost, 2 * costs.power_rounding() * cost) for cell, cost in pairs]


def compared_fuel(prices: tuple[float, float]) -> list[Cell]:
    """Table 5's costs of fuel, within the rounding of ΔT."""
    slack = our_costs(prices, temp_rise_c=_HUNDREDTH / 2).fuel
    return list(map(within, _both("Fuel cost"), our_costs(prices).fuel, slack))


def compared_scheme(scheme: Scheme) -> list[Cell]:
    """Table 5's optimal decisions, beside those of a scheme."""
    ours = {
        "x": scheme.fixed_pumps,
        "ΔH (m)": scheme.variable_head_m,
        "ΔT (°C)": scheme.temp_rise_c,
    }
    # Ours must round to the printed value, so there is no range worth showing.
    return [
        replace(within(printed, value, _HUNDREDTH / 2), allowed="")
        for column, values in ours.items()
        for printed, value in zip(printed_cells("optimal", column), values, strict=True)
    ]


@claim(
    "Tables 4 and 5",
    "The costs of electricity in Table 5 are proportional to the energy that its pumps use, by the "
    "data of Table 4.",
)
def power_costs(_: Evidence) -> Finding:
    share, cells = 2 * costs.power_rounding(), compared_power(costs.implied_prices())
    reference = cells.pop(costs.POWER_REFERENCE).printed
    return Finding(
        cells,
        "The price of electricity is not printed, so we test only the ratios between the costs, "
        "which no price can change. We scale ours to the first cell of the practical scheme, and "
        "every other cell must then follow from the printed pumps. We allow "
        f"{share:.2%}, which is what the rounding of two efficiencies in Table 4 can cause.",
        given=[
            reference,
            *published("pipeline", "table-4"),
            *_both("x"),
            *_both("ΔH (m)"),
            stated("density (kg/m³)"),
        ],
        evidence="arithmetic",
    )


@claim(
    "Tables 4 and 5",
    "The costs of fuel in Table 5 are proportional to the heat that its furnaces give, by the "
    "data of Table 4.",
)
def fuel_costs(_: Evidence) -> Finding:
    rises, cells = _both("ΔT (°C)"), compared_fuel(costs.implied_prices())
    reference = cells.pop(costs.FUEL_REFERENCE).printed
    return Finding(
        cells,
        "The price of fuel is not printed, so we test only the ratios between the costs, which no "
        "price can change. We scale ours to the largest fuel cost of the practical scheme, and "
        "every other cell must then follow from the printed heating. We allow "
        "for the rounding of that heating to a hundredth of a degree.",
        given=[reference, *rises, stated("specific heat (J/(kg·°C))")],
        evidence="arithmetic",
    )


@claim("§5", "The total cost of each scheme is the sum of its costs in Table 5.")
def totals(_: Evidence) -> Finding:
    slack = (len(_both("Power cost")) + 1) * _HUNDREDTH / 2
    return Finding(
        [within(stated(f"cost of the {s} scheme"), costs.printed_total(s), slack) for s in SCHEMES],
        "We add up the sixteen printed costs of each scheme, and allow for their rounding to a "
        "hundredth of a yuan.",
        evidence="arithmetic",
    )


@claim("Abstract, §5", "The optimal scheme of Table 5 costs 6.83% less than the practical one.")
def saving(_: Evidence) -> Finding:
    return Finding(
        [digits(stated("saving"), costs.saving_percent(*map(costs.printed_total, SCHEMES)))],
        "We compute the saving from the printed costs of Table 5. This checks the arithmetic. It "
        "does not show that either scheme can be run, or that the cheaper one is optimal.",
        evidence="arithmetic",
    )


@claim("§5", "The oil may be heated to at most 48.4 °C.")
def highest_temperature(_: Evidence) -> Finding:
    inlet = stated("inlet temperature (°C)")
    # The costs have more digits than ΔT has.
    practical, optimal = (printed_cells(scheme, "Fuel cost")[0].value for scheme in SCHEMES)
    outlet = inlet.value + printed_scheme("practical")["temp_rise_c"][0] * optimal / practical
    return Finding(
        untested([stated("highest temperature (°C)")], [f"station 1 heats to {outlet:.4f}"]),
        "No test is possible, because this limit is an input that the paper states only once. "
        "Our copy of the paper reads 48.4, just after a head of 748.4, and may have gained a digit "
        "there. The fuel costs of Table 5 imply that the optimal scheme heats the oil at station 1 "
        "to a round 48 °C, as it would if that were the limit. We therefore use 48 °C, and mark "
        "whatever rests on it as fitted.",
        question="Is the highest temperature allowed 48 °C or 48.4 °C?",
        given=[inlet],
        evidence="arithmetic",
    )


@claim("Table 5, Figure 6", "Algorithm 1 finds the pumps and the heating of the optimal scheme.")
def optimal_scheme(_: Evidence) -> Finding:
    arrival = describe_sections(fitted_line()).practical_arrival_c.iloc[-1]
    lowest = stated("lowest temperature (°C)").text
    return Finding(
        compared_scheme(fitted_optimum()),
        "We run the paper's Algorithm 1, with the routine oap+ws, on a line whose unpublished "
        "lengths, elevations and heat losses we fitted to Table 5. Its scheme "
        "must round to the printed one. We depart from the paper only in keeping the simplex basis "
        "and in solving the last relaxation more accurately. The line was fitted to these very "
        "numbers, so this shows that they are possible, and no more. On this line the practical "
        f"scheme of Table 5 brings the oil to the last station at {arrival:.1f} °C, under the "
        f"lowest temperature allowed, {lowest} °C. It arrives too cold on every other line that "
        "we fitted, too. So either the real line is run that cold, or it differs from all of ours.",
        question=f"{_THE_GEOGRAPHY} And does the practical scheme keep the oil at {lowest} °C or "
        "more on the real line?",
        given=list(map(stated, _LINE)),
    )


@claim("§5", "The optimal scheme of the Q-T line costs 505,676.76 yuan a day.")
def cost_range(evidence: Evidence) -> Finding:
    optima = evidence[REDRAWN]["lines"].cost
    low, high = np.percentile(optima, [50 - _CENTRAL / 2, 50 + _CENTRAL / 2]).round(-3)
    return Finding(
        untested([stated("cost of the optimal scheme")], [f"{low:,.0f} to {high:,.0f}"]),
        "No test is possible, because the cost depends on the geography of the line, which is not "
        "published. A line of our own has its own cost, and a line that is fitted to Table 5 gives "
        "the printed one by construction. For comparison we draw "
        f"{len(optima):,} geographies at random, and give the range of the central {_CENTRAL}% of "
        "their optimal costs. That shows only the order of magnitude: a cost that was wrong by a "
        "tenth would lie in this range too.",
        "random",
        question=_THE_GEOGRAPHY,
    )
