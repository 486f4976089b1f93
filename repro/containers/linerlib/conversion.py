"""Turns a LINERLIB network and its laden cargo into a problem about empties."""

import warnings
from dataclasses import replace
from numbers import Real
from pathlib import Path

import numpy as np
import pandas as pd

from repro.containers.linerlib import files
from repro.containers.linerlib.steady_week import steady_aboard
from repro.containers.model.indexing import WEEK
from repro.containers.problem import Liner
from repro.errors import InputError, InputWarning

_TEU_A_FORTY = 2
_LONGEST_USUAL_HORIZON = 12
WRONG_DEMANDS = (
    "WorldSmall rests on demands that LINERLIB itself calls wrong: its seven largest cargoes, of "
    "over 1,000 containers a week, were read as fewer than 2 (1.86 for 1,860 from Shanghai to "
    "Bremerhaven). Its network was designed for those figures, so we use them as they are."
)


def read_linerlib(
    folder: str | Path,
    network: str | Path,
    *,
    lift_share: float = 0.5,
    holding_cost: float = 4.0,
    shortage_cost: float = 1500.0,
    sailing_cost: float = 2.0,
    weeks_in_stock: float = 1.0,
    days_in_port: float = 1.0,
    stagger: int = 1,
    starts_loaded: bool = True,
    twenty_foot_share: float = 0.0,
    twenty_foot_price: float = 0.65,
    weeks: int | None = None,
    distribution: str = "normal",
    variation: float = 0.3,
) -> Liner:
    """Build a problem from your own copy of LINERLIB, github.com/blof/LINERLIB.

    Empties come back where cargo ends, are needed where it starts, and may use the slots that it
    leaves free. LINERLIB says nothing else about them, so each argument is an assumption.

    Args:
        folder: The copy, with its folders ``data`` and ``results``.
        network: ``Baltic``, ``WAF``, ``Mediterranean``, ``Pacific``, ``WorldSmall`` or
            ``EuropeAsia``, for its best network of 2014; or the path of another log like those.
        lift_share: The cost of loading or unloading an empty, as a part of ``CostPerFULL``.
        holding_cost: Dollars to store a forty-foot container for a day.
        shortage_cost: Dollars to lease one.
        sailing_cost: Dollars to carry a TEU for a day.
        weeks_in_stock: Each port starts with so many weeks of its demand.
        days_in_port: Of each call. The rest of a round trip is sailed at one speed.
        stagger: Each service makes its first call so many weekdays after the one before.
        starts_loaded: Whether the ships start with the empties of the cheapest week that can
            repeat for ever, or with none.
        twenty_foot_share: The part of every port's TEU that is in twenty-foot containers.
        twenty_foot_price: What one costs to lift, store and lease, as a part of a forty-foot one.
        weeks: The horizon. Unless given, a week more than the longest round trip, and at most 12.
        distribution: Of supply, demand and free slots.
        variation: Their standard deviation over their mean.

    Raises:
        InputError: A file is missing or not as in LINERLIB, or an assumption is out of range.

    Warns:
        InputWarning: For ``WorldSmall``, whose seven largest demands LINERLIB itself calls wrong.

    Example:
        >>> from repro import containers
        >>> containers.read_linerlib("LINERLIB", "Baltic")  # doctest: +SKIP
        <Liner: 8 ports, 3 services, 1 sizes, 4 weeks>
    """
    amounts = {
        "lift_share": lift_share,
        "holding_cost": holding_cost,
        "shortage_cost": shortage_cost,
        "sailing_cost": sailing_cost,
        "weeks_in_stock": weeks_in_stock,
        "days_in_port": days_in_port,
        "twenty_foot_price": twenty_foot_price,
    }
    if wrong := [name for name, value in amounts.items() if not _is_amount(value)]:
        raise InputError(*(f"{name} must be a finite number, not negative" for name in wrong))
    if not (_is_amount(twenty_foot_share) and twenty_foot_share <= 1):
        raise InputError("twenty_foot_share must be between 0 and 1")
    if not (isinstance(stagger, Real) and float(stagger).is_integer()):
        raise InputError(f"stagger must be a whole number of days, not {stagger!r}")
    folder = Path(folder)
    log = files.find_log(folder, network)
    services, cargo = files.read_log(log)
    if log.name == files.LOGS["WorldSmall"]:
        warnings.warn(WRONG_DEMANDS, InputWarning, stacklevel=2)
    calls = _calls(folder, services, days_in_port, stagger)
    names = list(dict.fromkeys([*calls["port"], *cargo["origin"], *cargo["destination"]]))
    known = files.read_ports(folder, names)
    supply, demand = (
        cargo.groupby(end)["containers"].sum().reindex(names, fill_value=0.0)
        for end in ("destination", "origin")
    )
    kinds = {
        "20ft": (1, twenty_foot_share, twenty_foot_price),
        "40ft": (2, 1 - twenty_foot_share, 1),
    }
    kinds = {size: kind for size, kind in kinds.items() if kind[1]}
    ports = [
        pd.DataFrame(
            {
                "port": names,
                "size": size,
                "stock": np.rint(weeks_in_stock * demand * share * _TEU_A_FORTY / teu),
                "supply": supply * share * _TEU_A_FORTY / teu,
                "demand": demand * share * _TEU_A_FORTY / teu,
                "load_cost": price * lift_share * known["CostPerFULL"],
                "unload_cost": price * lift_share * known["CostPerFULL"],
                "holding_cost": price * holding_cost,
                "shortage_cost": price * shortage_cost,
                "latitude": known["Latitude"],
                "longitude": known["Longitude"],
            }
        )
        for size, (teu, share, price) in kinds.items()
    ]
    round_trips = [service.weeks for service in services.values()]
    liner = Liner(
        sizes={"size": list(kinds), "teu": [teu for teu, *_ in kinds.values()]},
        ports=pd.concat(ports, ignore_index=True),
        services={"service": [f"S{number}" for number in services], "weeks": round_trips},
        calls=calls.assign(sailing_cost=sailing_cost * calls["days"]).drop(columns="days"),
        weeks=min(max(round_trips) + 1, _LONGEST_USUAL_HORIZON) if weeks is None else weeks,
        distribution=distribution,
        variation=variation,
    )
    return replace(liner, aboard=steady_aboard(liner)) if starts_loaded else liner


def _is_amount(value: object) -> bool:
    return isinstance(value, Real) and 0 <= float(value) < np.inf


def _calls(
    folder: Path, services: dict[int, files.Service], days_in_port: float, stagger: int
) -> pd.DataFrame:
    """The table ``calls``, with the ``days`` of each leg in place of its cost.

    Args:
        folder: The copy of LINERLIB, for its distances.
        services: Those of the log, by their number.
        days_in_port: The length of each call.
        stagger: The weekdays from one service's first call to the next one's.
    """
    legs = {
        number: list(zip(service.ports, [*service.ports[1:], service.ports[0]], strict=True))
        for number, service in services.items()
    }
    distance = files.read_distances(folder, [leg for own in legs.values() for leg in own])
    tables = []
    for number, service in services.items():
        miles = np.array([distance[leg] for leg in legs[number]])
        round_trip = WEEK * service.weeks
        at_sea = round_trip - days_in_port * len(miles)
        if at_sea <= 0:
            raise InputError(f"days_in_port leaves service {number} no time to sail")
        days = days_in_port + at_sea * miles / miles.sum()
        elapsed = np.floor(np.round(np.cumsum(days) - days, 6))
        free = np.maximum(service.facts["capacity"] - np.array(service.laden), 0.0)
        columns = {
            "service": f"S{number}",
            "port": service.ports,
            "day": 1 + number * stagger % WEEK + elapsed,
            "free_slots": _TEU_A_FORTY * free,
            "days": np.diff(elapsed, append=round_trip),
        }
        tables.append(pd.DataFrame(columns))
    return pd.concat(tables, ignore_index=True)
