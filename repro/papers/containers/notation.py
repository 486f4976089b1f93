"""The paper's Table 1, in our words."""

import pandas as pd

from repro.papers.evidence import Evidence
from repro.papers.exhibits import Table

# Each symbol, its meaning, and its place among the tables of a `Liner`.
_SYMBOLS = {
    "Sets": [
        (r"$p \in P$", "A port, among all ports", "ports: port"),
        (r"$r \in R$", "A weekly service, among all services", "services: service"),
        (r"$v \in V$", "A container size, among all sizes", "sizes: size"),
        ("$P_r$", "The ports at which service $r$ calls", "calls"),
        ("$p^s_r$", "The port of its stop $s$", "calls: port"),
    ],
    "Inputs": [
        (r"$b^s_r \in B^s_r$", "The days on which service $r$ reaches stop $s$", "calls: day"),
        (r"$e^s_r \in E^s_r$", "The days on which those calls end", "the same day"),
        ("$t^s_r$", "The days from stop $s$ to the next", "follows from the days"),
        ("$d^s_r$", "The days spent at stop $s$", "part of the next leg"),
        ("$cap_v$", "The room that one container of size $v$ takes", "sizes: teu"),
        (r"$\alpha^t_{p,v}$", "Empties that return to port $p$ on day $t$", "ports: supply"),
        (r"$\beta^t_{p,v}$", "Empties that customers need there that day", "ports: demand"),
        ("$c^{s,t}_r$", "The room that cargo leaves free after stop $s$", "calls: free_slots"),
        ("$u^t_{p,v}$", "The cost of unloading one container", "ports: unload_cost"),
        ("$l^t_{p,v}$", "The cost of loading one", "ports: load_cost"),
        ("$h^t_{p,v}$", "The cost of storing one for a day", "ports: holding_cost"),
        ("$w^t_{p,v}$", "The penalty for lacking one, which is leased", "ports: shortage_cost"),
        ("$c^{s,t}_{r,v}$", "The cost of carrying one to the next stop", "calls: sailing_cost"),
    ],
    "Decisions": [
        ("$x^{u,s,t}_{r,v}$", "Empties unloaded at stop $s$ on day $t$", "moves: unload"),
        ("$x^{l,s,t}_{r,v}$", "Empties loaded there", "moves: load"),
        ("$x^{h,t}_{p,v}$", "Empties kept in store at port $p$", "ports: closing_stock"),
        ("$x^{w,t}_{p,v}$", "Demand that the port's stock cannot meet", "ports: short_in_week_1"),
        ("$x^{c,s,t}_{r,v}$", "Empties carried on to the next stop", "moves: aboard"),
    ],
}


def _table_1(_: Evidence) -> pd.DataFrame:
    rows = [(kind, *row) for kind, own in _SYMBOLS.items() for row in own]
    return pd.DataFrame(rows, columns=["Kind", "Symbol", "Meaning", "In our tables"])


TABLE_1 = Table(
    "table-1",
    _table_1,
    "Table 1. The paper's notation, in our words. The last column gives the table and column that "
    "hold each item in a problem's files or, for a decision, in its plan.",
    holds="notation",
)
