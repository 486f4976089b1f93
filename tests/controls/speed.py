from dataclasses import replace
from functools import partial

import numpy as np

from repro.ledger import published
from repro.papers.speed import case_study, claims_objectives, claims_speed, experiments, theory
from repro.papers.speed.experiments import ACCURACY, OBJECTIVES, SCALE, THEORY, TIMING
from repro.speed import instances
from repro.speed.published import algorithm_1_divide_and_conquer as plain
from repro.speed.published.algorithm_1_compiled import compiled_algorithm_1
from repro.speed.sailing import schedule


def _change_table_1(trial, change):
    ports = case_study.table_1()
    trial.patch.setattr(case_study, "table_1", lambda: change(ports))


def cargo_leaves_a_port_late(trial):
    """Each leg still carries the cargo of the port that it leaves."""
    _change_table_1(trial, lambda t: t.assign(unload=[0, 0, *t.unload[1:-2], t.unload[-2:].sum()]))


def longer_legs(trial):
    """The legs up to Suez are 3% longer."""
    _change_table_1(trial, lambda t: t.assign(distance=t.distance * ([1.03] * 4 + [1] * 3)))


def suez_closes_later(trial):
    """Suez closes 2% later."""
    _change_table_1(
        trial, lambda t: t.assign(latest=t.latest * np.where(t.index == "Suez", 1.02, 1))
    )


def faster_windows_at_sea(trial):
    """The windows follow a ship that is 3% faster."""
    windows = instances.draw_windows
    trial.patch.setattr(instances, "draw_windows", lambda r, t, **k: windows(r, t / 1.03, **k))
    trial.rerun(OBJECTIVES, family="maritime", nodes=5000)


def limit_of_64(trial):
    """The fitted limit is one mile an hour lower."""
    trial.patch.setitem(experiments.RECIPES, "road-fitted", partial(instances.road, speed_limit=64))
    trial.rerun(OBJECTIVES, family="road-fitted", nodes=5000)


def _run_instead(trial, method):
    trial.patch.setattr(experiments, "compiled_algorithm_1", method)


def coarse_bisections(trial):
    """The bisections stop at 1e-3."""
    _run_instead(trial, partial(compiled_algorithm_1, accuracy=1e-3))
    trial.rerun(ACCURACY, family="road", nodes=100)


def coarse_bisections_on_a_long_route(trial):
    """The bisections stop at 1e-3, on a route of 10,000 nodes."""
    _run_instead(trial, partial(compiled_algorithm_1, accuracy=1e-3))
    trial.rerun(SCALE, settings={"cvxpy_nodes": 0}, family="road", nodes=10_000)


def a_second_of_grace(trial):
    """A stop may be served a second after its window closes."""
    windows = schedule.hard_windows
    trial.patch.setattr(
        schedule,
        "hard_windows",
        lambda route: windows(replace(route, latest=route.latest + 1 / 3600)),
    )
    trial.rerun(ACCURACY, family="maritime", nodes=100)


def keeps_every_relaxation(trial):
    """Each relaxation keeps a copy of the times of the whole route."""

    def hoarding(route):
        found = compiled_algorithm_1(route)
        return found._replace(times=np.tile(found.times, (len(found.trace), 1))[-1])

    _run_instead(trial, hoarding)
    trial.rerun(SCALE, family="road", nodes=1000)


def the_plain_form_races(trial):
    """The race is run by the plain Python form of Algorithm 1."""

    def interpreted(route):
        return compiled_algorithm_1(route)._replace(times=plain.algorithm_1(route)[0])

    _run_instead(trial, interpreted)
    trial.rerun(TIMING, settings={"instances": 2}, family="maritime", nodes=200)


def quadratic_growth(trial):
    """The route is solved again for every 50 of its stops, which tells on the longest."""
    _run_instead(
        trial, lambda route: [compiled_algorithm_1(route) for _ in range(0, route.legs, 50)][-1]
    )
    trial.rerun(TIMING, settings={"instances": 1}, family="maritime", nodes=10_000)


def _change_rows(trial, change):
    rows = claims_speed.printed_instances
    trial.patch.setattr(claims_speed, "printed_instances", partial(change, rows))


def a_row_is_left_out(trial):
    """Each mean leaves out the last of its ten rows."""
    _change_rows(trial, lambda rows, *place: rows(*place)[:-1])


def the_next_size_down(trial):
    """The leads are taken from the rows for 100 nodes."""
    _change_rows(trial, lambda rows, family, nodes, column: rows(family, 100, column))


def a_digit_is_miscopied(trial):
    """CVX's cost on instance 3 is read as 807,790."""

    def miscopied(topic, name):
        table = published(topic, name)
        if name != "table-3":
            return table
        cells = {(int(cell.row), cell.column): cell for cell in table}
        return cells | {(3, "CVX objective"): replace(table[3, "CVX objective"], text="807790")}

    trial.patch.setattr(claims_objectives, "published", miscopied)


def never_waits(trial):
    """A ship with time to spare sails below its cheapest speed, as if h were c."""
    trial.patch.setattr(theory, "speeds_for", lambda route, gaps: route.distance / gaps)
    trial.rerun(THEORY, batch=0)


def cheapest_speed_is_off(trial):
    """The cheapest speed is 1% too high."""
    cheapest = theory.cheapest_speeds
    trial.patch.setattr(theory, "cheapest_speeds", lambda route: 1.01 * cheapest(route))
    trial.rerun(THEORY, batch=0)


def pins_the_first_violator(trial):
    """Line 6 takes the first stop that misses its window, and not the worst."""

    def sop(route, s, e, a, b, steps):
        if e - s == 1:
            return [a[s], a[e]]
        t = plain.sopr(route, s, e, a[s], a[e])
        steps.append(plain.Step(s, e, t, None))
        violation = np.maximum(a[s : e + 1] - t, t - b[s : e + 1])
        if violation.max() <= 1e-7:
            return list(t)
        k = s + int((violation > 1e-7).argmax())
        a[k] = b[k] = np.clip(t[k - s], a[k], b[k])
        return sop(route, s, k, a, b, steps) + sop(route, k, e, a, b, steps)[1:]

    trial.patch.setattr(plain, "sop", sop)
    trial.rerun(THEORY)


def no_speed_limit(trial):
    """The speeds at a price may pass their limits by 2%."""
    bisect = theory.bisect
    trial.patch.setattr(theory, "bisect", lambda test, low, high: bisect(test, low, 1.02 * high))
    trial.rerun(THEORY, batch=0)


CONTROLS = {
    "proposition-1": never_waits,
    "proposition-2": cheapest_speed_is_off,
    "proposition-4": never_waits,
    "proposition-5": no_speed_limit,
    "theorem-1": pins_the_first_violator,
    "corollary-1": pins_the_first_violator,
    "table-2-times": cargo_leaves_a_port_late,
    "table-2-speeds": cargo_leaves_a_port_late,
    "bottleneck": suez_closes_later,
    "later-suez": longer_legs,
    "earlier-algeciras": longer_legs,
    "maritime-objectives": faster_windows_at_sea,
    "road-objectives-fitted": limit_of_64,
    "gains-over-cvx": a_digit_is_miscopied,
    "same-objectives": coarse_bisections,
    "feasibility": a_second_of_grace,
    "table-4": a_row_is_left_out,
    "table-6": a_row_is_left_out,
    "printed-speed-up": the_next_size_down,
    "lead-at-sea": the_plain_form_races,
    "growth": quadratic_growth,
    "large-routes": coarse_bisections_on_a_long_route,
    "memory": keeps_every_relaxation,
}
