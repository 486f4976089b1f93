"""The paper's linear programs, written plainly in PuLP with no code of the solvers."""

from itertools import pairwise

import numpy as np
import pulp


def row_at(table, rows, time):
    return table[[row for row in rows if table["start"][row] <= time + 1e-9][-1]]


def cost_at(row, time):
    terms = ("cost", "cost_slope", "cost_t2", "cost_t3", "cost_t4", "cost_t5")
    return sum(row[term] * time**power for power, term in enumerate(terms))


def limit_at(row, time):
    return row["storage_capacity"] + row["storage_capacity_slope"] * time


def bounded(model, name, most):
    return model.add_variable(name, 0, None if np.isinf(most) else float(most))


def optimum(model, costs):
    model += pulp.lpSum(costs)
    status = model.solve(pulp.PULP_CBC_CMD(msg=False))
    return (pulp.value(model.objective) or 0.0) if status == pulp.LpStatusOptimal else None


def bound_on(network, times, lower):
    """DP(P) of §2.1, or AP(P) of §2.2, for linear costs. None if it is infeasible."""
    if lower:
        times = sorted([*times, *((a + b) / 2 for a, b in pairwise(times))])
    model, costs, intervals = pulp.LpProblem(), [], list(pairwise(times))
    gained = [[[] for _ in intervals] for _ in network.node_names]
    for arc, rows in enumerate(network.arc_rows):
        for k, (start, end) in enumerate(intervals):
            row = row_at(network.arcs, rows, start)
            if end + row["transit_time"] > times[-1] + 1e-9 or not row["capacity"]:
                continue
            (landing,) = np.flatnonzero(np.isclose(times, start + row["transit_time"]))
            assert np.isclose(times[landing + 1], end + row["transit_time"]), "P is not valid"
            x = bounded(model, f"x_{arc}_{k}", row["capacity"] * (end - start))
            costs.append(cost_at(row, (start, end)[k % 2] if lower else (start + end) / 2) * x)
            gained[network.tail[arc]][k].append(-x)
            gained[network.head[arc]][landing].append(x)
    for node, rows in enumerate(network.node_rows):
        before = network.nodes["initial_storage"][rows[0]]
        for k, (start, end) in enumerate(intervals):
            row, then = row_at(network.nodes, rows, start), row_at(network.nodes, rows, end)
            y = bounded(model, f"y_{node}_{k}", min(limit_at(row, end), limit_at(then, end)))
            model += y == before + pulp.lpSum(gained[node][k]) + row["supply_rate"] * (end - start)
            held = 2 * y * (k % 2 == 0) if lower else (before + y) / 2
            costs.append(row["storage_cost"] * (end - start) * held)
            before = y
    return optimum(model, costs)


def discrete_optimum(network):
    """DDNFP of §1.1, with what is left after the last step held to be non-negative."""
    model, costs, steps = pulp.LpProblem(), [], range(int(network.horizon) + 1)
    gained = [[[] for _ in steps] for _ in network.node_names]
    for arc, rows in enumerate(network.arc_rows):
        for t in steps:
            row = row_at(network.arcs, rows, t)
            if (arrival := t + int(row["transit_time"])) in steps:
                x = bounded(model, f"x_{arc}_{t}", row["capacity"])
                costs.append(cost_at(row, t) * x)
                gained[network.tail[arc]][t].append(-x)
                gained[network.head[arc]][arrival].append(x)
    for node, rows in enumerate(network.node_rows):
        y = network.nodes["initial_storage"][rows[0]]
        for t in steps:
            row, then = row_at(network.nodes, rows, t), row_at(network.nodes, rows, t + 1)
            costs.append(row["storage_cost"] * y)
            after = bounded(
                model, f"y_{node}_{t}", limit_at(then, t + 1) if t + 1 in steps else np.inf
            )
            model += after == y + pulp.lpSum(gained[node][t]) + row["supply_rate"]
            y = after
    return optimum(model, costs)
