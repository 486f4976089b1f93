"""Reads LINERLIB's ports and distances, and the log of a network and its cargo."""

import re
from dataclasses import dataclass, field
from math import ceil
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from repro.errors import Fault, InputError, unknown

# The logs of the best networks of Brouer, Desaulniers and Pisinger (2014).
LOGS = {
    "Baltic": "Baltic_best_base.log",
    "WAF": "WAF_base_best.log",
    "Mediterranean": "Med_base_best.log",
    "Pacific": "Corrected_Pacific_base_pid_18529_7.log",
    "WorldSmall": "WorldSmall_Best_Base.log",
    "EuropeAsia": "Corrected_EUAS_base_pid_1530_2.log",
}
# As a part of a vessel's capacity. A log rounds its cargoes, so a full one may seem overfull.
_FULLEST = 1.001
_SERVICE = re.compile(r"service \d+ service id (\d+)")
_FACT = re.compile(r"(capacity|# vessels|voyage duration in weeks) (\d+\.?\d*)$")
_CALL = re.compile(r"\d+\t(\w+)\t")
_CARGO = re.compile(r"ID:\d+ (\w+)->(\w+) Transported (\d+\.?\d*(?:e[+-]?\d+)?),")
_RIDE = re.compile(r"(?:Path )?(\w+)_(\d+)->(\w+)_\2$")
_END_OF_CARGO = re.compile(r"\*+ Rejected")


class _Cargo(NamedTuple):
    """Full containers a week. Each ride is its row in the log, its service, and its two ports."""

    row: int
    origin: str
    destination: str
    containers: float
    rides: list[tuple[int, int, str, str]]


@dataclass
class Service:
    """A weekly loop. Containers are forty-foot equivalents.

    Attributes:
        facts: The numbers that the log gives of it, by their names there.
        ports: The calls, in order.
        laden: The full containers on the leg that leaves each call.
    """

    facts: dict[str, float] = field(default_factory=dict)
    ports: list[str] = field(default_factory=list)
    laden: list[float] = field(default_factory=list)

    @property
    def weeks(self) -> int:
        """Of a round trip: one for each vessel, unless the log gives it too few for its voyage."""
        return ceil(max(self.facts["# vessels"], self.facts.get("voyage duration in weeks", 0)))

    def carry(self, origin: str, destination: str, containers: float) -> None:
        """Where a port is called twice, the log does not say which; we take the fewest legs.

        Args:
            origin: The port at which a cargo is loaded.
            destination: The port at which it leaves this service.
            containers: Its forty-foot containers a week.
        """
        count, calls = len(self.ports), list(enumerate(self.ports))
        legs, first = min(
            ((end - start) % count, start)
            for start, here in calls
            for end, there in calls
            if (here, there) == (origin, destination)
        )
        for leg in range(first, first + legs):
            self.laden[leg % count] += containers


def find_log(folder: Path, network: str | Path) -> Path:
    if network not in LOGS:
        if not Path(network).is_file():
            raise InputError(f"{unknown('network', str(network), LOGS)} (or give a log's path)")
        return Path(network)
    if not (found := sorted(folder.glob(f"results/**/{LOGS[str(network)]}"))):
        raise InputError(Fault(f"it has no {LOGS[str(network)]} under results", str(folder)))
    return found[0]


def read_log(log: Path) -> tuple[dict[int, Service], pd.DataFrame]:
    """The services by their number, and each cargo's origin, destination and containers a week."""
    text = log.read_text(encoding="utf-8", errors="replace")
    lines = [line.strip() for line in text.splitlines()]
    services, cargo = _services(log, lines), _cargo(log, lines)
    if not (services and cargo):
        raise InputError(Fault("it does not list services and the cargo transported", str(log)))
    if not any(_END_OF_CARGO.match(line) for line in lines):
        raise InputError(Fault("it ends before the heading Rejected, so it is cut short", str(log)))
    for each in cargo:
        reached = each.origin
        for row, number, start, end in each.rides:
            carrier = services.get(number, Service())
            if not {start, end} <= set(carrier.ports):
                message = f"service {number} does not call at both {start} and {end}"
                raise InputError(Fault(message, str(log), row))
            carrier.carry(start, end, each.containers)
            reached = end if start == reached else ""
        if reached != each.destination:
            message = f"its path does not lead from {each.origin} to {each.destination}"
            raise InputError(Fault(message, str(log), each.row))
    for number, service in services.items():
        if max(service.laden) > _FULLEST * service.facts["capacity"]:
            message = f"service {number} carries {max(service.laden):g}, more than its capacity"
            raise InputError(Fault(message, str(log)))
    return services, pd.DataFrame(cargo)[["origin", "destination", "containers"]]


def _services(log: Path, lines: list[str]) -> dict[int, Service]:
    services: dict[int, Service] = {}
    service = Service()
    for row, line in enumerate(lines, start=1):
        if found := _SERVICE.match(line):
            if int(found[1]) in services:
                raise InputError(Fault(f"service {found[1]} is listed twice", str(log), row))
            services[int(found[1])] = service = Service()
        elif found := _FACT.match(line):
            service.facts[found[1]] = float(found[2])
        elif found := _CALL.match(line):
            service.ports.append(found[1])
            service.laden.append(0.0)
    for number, service in services.items():
        if not {"capacity", "# vessels"} <= set(service.facts) or len(service.ports) < 2:
            message = f"service {number} lacks its capacity, its vessels or two ports"
            raise InputError(Fault(message, str(log)))
    return services


def _cargo(log: Path, lines: list[str]) -> list[_Cargo]:
    cargo: list[_Cargo] = []
    for row, line in enumerate(lines, start=1):
        if found := _CARGO.match(line):
            cargo.append(_Cargo(row, found[1], found[2], float(found[3]), []))
        elif line.startswith("ID:") and "Rejected" not in line:
            message = "expected a cargo's ports, and the number that is Transported or Rejected"
            raise InputError(Fault(message, str(log), row))
        elif cargo and (found := _RIDE.match(line)):
            cargo[-1].rides.append((row, int(found[2]), found[1], found[3]))
    return cargo


def read_ports(folder: Path, names: list[str]) -> pd.DataFrame:
    """The position of each of these ports, and what it charges for a full container."""
    file, columns = folder / "data" / "ports.csv", ["Latitude", "Longitude", "CostPerFULL"]
    ports = _table(file, ["UNLocode"], columns).groupby("UNLocode").first().reindex(names)
    if lacking := ports.index[ports["CostPerFULL"].isna()].tolist():
        message = f"there is no number for {', '.join(lacking)}"
        raise InputError(Fault(message, str(file), column="CostPerFULL"))
    return ports


def read_distances(folder: Path, legs: list[tuple[str, str]]) -> dict[tuple[str, str], float]:
    """The nautical miles of each of these legs, by the shortest route listed."""
    file, ends = folder / "data" / "dist_dense.csv", ["fromUNLOCODe", "ToUNLOCODE"]
    miles = _table(file, ends, ["Distance"]).groupby(ends)["Distance"].min().reindex(legs)
    if lacking := [" to ".join(leg) for leg in miles.index[~(miles > 0)]]:
        message = f"there is no distance from {', '.join(lacking)}"
        raise InputError(Fault(message, str(file), column="Distance"))
    return dict(zip(legs, miles, strict=True))


def _table(file: Path, keys: list[str], numbers: list[str]) -> pd.DataFrame:
    """Read one of LINERLIB's tables, which are separated by tabs.

    Args:
        file: Its path.
        keys: The columns to keep as text.
        numbers: The columns to read as numbers. Any other cell in them becomes NaN.
    """
    try:
        table = pd.read_csv(
            file, sep="\t", usecols=keys + numbers, dtype=str, encoding_errors="replace"
        )
    except (OSError, ValueError) as error:
        raise InputError(Fault(f"it is not as in LINERLIB: {error}", str(file))) from None
    return table.assign(**{name: pd.to_numeric(table[name], errors="coerce") for name in numbers})
