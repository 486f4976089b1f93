"""A flow over time, as its user sees it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from repro._support.arrays import Floats
from repro._support.readable import counted, readable
from repro.errors import InputError, unknown
from repro.flows.answer.tables import (
    flows_table,
    scales_of,
    steady_runs,
    storage_noise,
    storage_table,
)
from repro.flows.discretisation.flow import Flow, Prices
from repro.flows.pieces import Pieces, true_to_amounts
from repro.flows.problem import Network
from repro.flows.published.purification import Augmentation
from repro.solution import Solution


class _Spread:
    """An array of a plan that, unless it was given, is filled from the plan's pieces when read."""

    def __set_name__(self, _: type, name: str) -> None:
        self._name = name

    def __get__(self, plan: "Plan | None", _: type) -> Any:
        if plan is None:
            return self
        if self._name not in vars(plan):
            vars(plan)[self._name] = plan._spread(self._name)
        return vars(plan)[self._name]

    def __set__(self, plan: "Plan", value: Any) -> None:
        if value is not self:
            vars(plan)[self._name] = value


_RATE: Any = _Spread()
_STORAGE: Any = _Spread()
_PRICE: Any = _Spread()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Plan(Solution):
    """A flow over time. Its tables are ``flows``, ``storage``, ``iterations`` and ``purification``.

    Arcs and nodes are in the order of their first rows. In discrete time, step t is the interval
    from t to t + 1, so a rate is the amount sent at that step.

    A plan keeps each arc's and node's own breakpoints. The arrays ``rate``, ``storage`` and
    ``price`` copy every breakpoint to all, and are filled when first read. Past a thousand nodes
    they can take gigabytes, so use the tables and `price_at` there.

    Attributes:
        times: The ends of the intervals on which every rate is constant.
        rate: By arc and interval, the rate at which flow enters (x).
        storage: By node, the amount stored at each of the times (y). It is linear in between.
        price_times: The ends of the intervals on which every price is linear.
        price: By node and interval, the worth of one more unit at the interval's start and at its
            end. This is the dual solution that proves the bound, and None without one.
        fraction: The optimal cost, if it was proven in rational arithmetic.
    """

    times: Floats
    rate: Floats = _RATE
    storage: Floats = _STORAGE
    price_times: Floats | None = None
    price: Floats | None = _PRICE
    fraction: Fraction | None = None
    _network: Network
    _local: Mapping[str, Pieces] = field(default_factory=dict)
    _iterations: Sequence[tuple[float, float, int, int]] = ()
    _steps: Sequence[Augmentation] = ()

    def __setstate__(self, state: dict[str, Any]) -> None:
        # A plan pickled by the first release has only its arrays.
        vars(self).update({"_local": {}} | state)

    @classmethod
    def _of(cls, flow: Flow, prices: Prices | Pieces | None, **facts: Any) -> "Plan":
        flow = flow.joined(flow.redundant)
        partition, data = flow.partition, flow.partition.data
        stored = np.column_stack([data.initial, flow.storage])
        noise = storage_noise(flow.scales, stored.max(axis=1), flow.scales.least)
        stored[np.abs(stored) <= noise[:, None]] = 0.0
        if isinstance(prices, Pieces):
            facts |= {"price_times": _ends(prices), "_local": {"price": prices}}
        elif prices is not None:
            own = prices.partition
            shares = np.column_stack([own.share, own.right[own.slice]])
            keeping = (
                data.keeping[:, own.base, None] - data.keeping_fall[:, own.base, None] * shares
            )
            facts["price_times"] = own.times
            facts["price"] = np.stack([prices.first, prices.last], axis=2) - keeping
        times, length = partition.times, data.length[partition.base]
        durations = partition.width * length, times[:-1], times[1:]
        return cls(
            times=times,
            rate=true_to_amounts(flow.rate / length, *durations, flow.scales.arc[:, None]),
            storage=stored + data.idle[:, None],
            _network=data.network,
            **facts,
        )

    @classmethod
    def _of_pieces(cls, rate: Pieces, storage: Pieces, price: Pieces, **facts: Any) -> "Plan":
        """A plan in which each arc and node keeps its own breakpoints.

        Args:
            rate: The rate of flow into each arc.
            storage: What each node stores.
            price: The worth of a unit at each node.
            facts: The plan's other fields.
        """
        local = {"rate": rate, "storage": storage, "price": price}
        return cls(price_times=_ends(price), _local=local, **facts)

    @property
    def breakpoints(self) -> Floats:
        """The times at which some rate changes, with the first and the last."""
        return np.union1d(_ends(self._runs), self.times[[0, -1]])

    def price_at(self, node: str, times: ArrayLike) -> Floats:
        """The worth of one more unit at a node, just after each of some times.

        Example:
            >>> from repro import flows
            >>> plan = flows.solve(flows.instances.example("3.1"))
            >>> (plan.price_at("4", [9]) - plan.price_at("1", [0])).round(1).tolist()
            [31.5]
        """
        names = self._network.node_names.tolist()
        if self.price_times is None:
            raise InputError("this plan has no prices, as it has no bound")
        if str(node) not in names:
            raise InputError(unknown("node", str(node), names))
        own, moments = self._pieces("price").of(names.index(str(node))), np.asarray(times, float)
        if not ((moments >= 0) & (moments <= own.end[-1])).all():
            raise InputError(f"the times must lie between 0 and {own.end[-1]:g}")
        held = np.searchsorted(own.start, moments, "right") - 1
        along = (moments - own.start[held]) / (own.end - own.start)[held]
        return own.first[held] + along * (own.last - own.first)[held]

    def _pieces(self, name: str) -> Pieces:
        """``rate``, ``storage`` or ``price``. An array that a user may have changed comes first."""
        if name not in vars(self):
            return self._local[name]
        values = getattr(self, name)
        if name == "rate":
            return Pieces.of_rates(self.times, values)
        if name == "storage":
            return Pieces.of_lines(self.times, values[:, :-1], values[:, 1:])
        return Pieces.of_lines(np.asarray(self.price_times), values[..., 0], values[..., 1])

    def _spread(self, name: str) -> Floats | None:
        if name not in self._local:
            return None
        pieces, times = self._local[name], self.times
        if name == "rate":
            return pieces.at(times[:-1])
        if name == "storage":
            return np.column_stack([pieces.at(times[:-1]), pieces.at(times[-1:], "left")])
        times = np.asarray(self.price_times)
        return np.stack([pieces.at(times[:-1]), pieces.at(times[1:], "left")], axis=2)

    @property
    def _runs(self) -> Pieces:
        rates = self._pieces("rate")
        return steady_runs(rates, scales_of(self._network, rates), self.times[-1])

    def _flow_tables(self) -> dict[str, pd.DataFrame]:
        rates = self._pieces("rate")
        scales = scales_of(self._network, rates)
        return {
            "flows": flows_table(self._network, steady_runs(rates, scales, self.times[-1])),
            "storage": storage_table(self._network, self._pieces("storage"), scales),
        }

    def _tables(self) -> dict[str, pd.DataFrame]:
        return {
            **self._flow_tables(),
            "iterations": self._history(),
            "purification": self._augmentations(),
        }

    def _headline(self) -> str:
        used = len(np.unique(self._runs.owner))
        arcs = f"{used:,} of the {counted(len(self._network.tail), 'arc')}"
        return f"Send flow along {arcs}, at a total cost of {readable(self.objective)}."

    def _main_tables(self) -> dict[str, pd.DataFrame]:
        return {name: self.tables[name] for name in ("flows", "storage")}

    def _history(self) -> pd.DataFrame:
        """The columns of the paper's Tables 1 to 3."""
        table = pd.DataFrame(self._iterations, columns=["upper", "lower", "intervals", "pieces"])
        table.insert(0, "iteration", np.arange(1, len(table) + 1))
        table.insert(3, "gap", np.maximum(table.upper - table.lower, 0.0))
        return table

    def _augmentations(self) -> pd.DataFrame:
        rows = [
            (
                "cycle" if step.is_cycle else "path",
                " → ".join(self._network.node_names[step.nodes]),
                *step.breaks[[0, -1]],
                step.change,
            )
            for step in self._steps
        ]
        return pd.DataFrame(rows, columns=["kind", "route", "start", "end", "cost_change"])


def _ends(pieces: Pieces) -> Floats:
    return np.union1d(pieces.start, pieces.end)
