"""Problems to try: synthetic networks of the sizes in the paper's Table 2, and two small ones.

The names of the ports and services, and the weeks of the ocean services, are the paper's. The
rotations, trade, costs and free slots are invented, because the paper gives none.
"""

from itertools import cycle, islice

import numpy as np
import pandas as pd

from repro._support.datafiles import data_path
from repro.containers.files import read
from repro.containers.model.indexing import WEEK
from repro.containers.problem import Liner
from repro.errors import InputError, unknown

__all__ = ["four_ports", "synthetic", "two_ports"]

# Services, container sizes and weeks.
SHAPES = {"P1": (5, 1, 2), "P2": (17, 2, 6), "P3": (34, 4, 12)}
_SIZES = pd.DataFrame(
    {
        "size": ["20ft", "40ft", "40ft-high", "45ft"],
        "teu": [1.0, 2.0, 2.0, 2.25],
        "share": [0.35, 0.3, 0.3, 0.05],
        "price": [1.0, 1.6, 1.7, 1.9],
    }
)
# Dollars for a twenty-foot container.
_COSTS = {
    "load_cost": (30, 60),
    "unload_cost": (30, 60),
    "holding_cost": (2, 5),
    "shortage_cost": (480, 520),
}
_SAILING_COST_A_DAY = 4.0
_TEU_A_CALL = (60, 140)
_IMBALANCE = (0.2, 0.6)
_FREE_SLOTS = {"within Asia": 240, "outward": 150, "homeward": 500}
_MILES_A_DAY = 400
_EARTH_RADIUS = 3440


def two_ports() -> Liner:
    """A problem to solve by hand: how many empties should Pusan ship to Qingdao?

    Qingdao will need 7, 21, 35 or 49 next week. Shipping one costs 30, and lacking one costs 80.

    Example:
        >>> two_ports().history["demand"].tolist()
        [7.0, 21.0, 35.0, 49.0]
    """
    return read(data_path("containers", "problems", "two-ports"))


def four_ports() -> Liner:
    """Two services between Japan, Korea and China, on which two sizes share the slots.

    Example:
        >>> four_ports()
        <Liner: 4 ports, 2 services, 2 sizes, 3 weeks>
    """
    return read(data_path("containers", "problems", "four-ports"))


def places() -> pd.DataFrame:
    """The 56 ports, with their position and region, and whether they export or import."""
    return pd.read_csv(data_path("containers", "problems", "synthetic", "places.csv"), index_col=0)


def rotations() -> pd.DataFrame:
    """The 34 services, with their ports in order, and the weeks that the paper gives."""
    table = pd.read_csv(data_path("containers", "problems", "synthetic", "rotations.csv"))
    return table.assign(ports=table.ports.str.split(";"))


def synthetic(
    name: str,
    seed: int = 0,
    distribution: str = "normal",
    variation: float = 0.3,
    weeks: int | None = None,
) -> Liner:
    """An invented network with as many ports, services and sizes as one of the paper's.

    Args:
        name: ``P1``, ``P2`` or ``P3``.
        seed: Draws the weekdays, trade, stocks, costs and mean free slots.
        distribution: ``normal``, ``exponential`` or ``uniform``.
        variation: Standard deviation over mean, of each weekly figure after week 1.
        weeks: The horizon, in place of the paper's.

    Example:
        >>> synthetic("P2")
        <Liner: 30 ports, 17 services, 2 sizes, 6 weeks>
    """
    if name not in SHAPES:
        raise InputError(unknown("instance", name, SHAPES))
    service_count, size_count, horizon = SHAPES[name]
    random, geography = np.random.default_rng(seed), places()
    services, calls = [], []
    for service, printed_weeks, ports in rotations().head(service_count).to_numpy():
        stops = geography.loc[ports]
        transit = _transit_days(stops, printed_weeks)
        services.append({"service": service, "weeks": transit.sum() // WEEK})
        homeward = np.where(stops.region == "America", "homeward", "outward")
        kinds = homeward if "homeward" in homeward else islice(cycle(["within Asia"]), len(ports))
        slots = np.array([_FREE_SLOTS[kind] for kind in kinds]) * random.uniform(0.5, 1.5)
        columns = {
            "day": random.integers(1, WEEK + 1) + np.cumsum(transit) - transit,
            "free_slots": np.rint(slots * random.uniform(0.8, 1.2, len(ports))),
            "sailing_cost": _SAILING_COST_A_DAY * transit,
        }
        calls.append(pd.DataFrame({"service": service, "port": ports, **columns}))
    all_calls, sizes = pd.concat(calls), _SIZES.head(size_count)
    return Liner(
        sizes=sizes[["size", "teu"]],
        ports=_ports(geography, all_calls, sizes, random),
        services=pd.DataFrame(services),
        calls=all_calls,
        weeks=weeks or horizon,
        distribution=distribution,
        variation=variation,
    )


def _transit_days(stops: pd.DataFrame, weeks: float) -> np.ndarray:
    """By distance, with the rest of the round trip on the ocean legs, or else on the last."""
    latitude, longitude = np.radians(stops[["latitude", "longitude"]].to_numpy()).T
    to_latitude, turn = np.roll(latitude, -1), np.roll(longitude, -1) - longitude
    cosine = np.sin(latitude) * np.sin(to_latitude)
    cosine += np.cos(latitude) * np.cos(to_latitude) * np.cos(turn)
    days = np.ceil(_EARTH_RADIUS * np.arccos(cosine) / _MILES_A_DAY).astype(int)
    ocean = np.flatnonzero(stops.region.to_numpy() != np.roll(stops.region, -1))
    if len(ocean):
        days[ocean] = 0
        days[ocean] = (WEEK * int(weeks) - days.sum()) // len(ocean)
    days[-1] += -days.sum() % WEEK
    return days


def _ports(
    geography: pd.DataFrame, calls: pd.DataFrame, sizes: pd.DataFrame, random: np.random.Generator
) -> pd.DataFrame:
    """Trade grows with a port's calls. Over all ports, each size's supply equals its demand.

    Args:
        geography: What `places` gives.
        calls: The calls of all services, which decide the ports.
        sizes: Each size's TEU, share of the trade and relative price.
        random: Draws the volumes, imbalances, stocks and costs.
    """
    called = calls.groupby("port", sort=False).size()
    count = len(called)
    volume = called.to_numpy() * random.uniform(*_TEU_A_CALL, count)
    sign = np.where(geography.trade[called.index] == "exports", 1, -1)
    costs = {name: random.uniform(*limits, count) for name, limits in _COSTS.items()}
    tables = []
    for size, teu, share, price in sizes.to_numpy():
        containers = volume * share / sizes.share.sum() / teu
        imbalance = sign * random.uniform(*_IMBALANCE, count)
        demand, supply = containers * (1 + imbalance), containers * (1 - imbalance)
        columns = {
            "stock": np.rint(containers * random.uniform(0.5, 1.5, count)),
            "supply": np.rint(supply * demand.sum() / supply.sum()),
            "demand": np.rint(demand),
            **{name: np.round(price * cost, 2) for name, cost in costs.items()},
            "latitude": geography.latitude[called.index].to_numpy(),
            "longitude": geography.longitude[called.index].to_numpy(),
        }
        tables.append(pd.DataFrame({"port": called.index, "size": size, **columns}))
    return pd.concat(tables)
