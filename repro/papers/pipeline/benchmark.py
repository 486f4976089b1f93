"""The reduced model beside the paper's fastest routine and SCIP, and its growth to 81 stations."""

from functools import partial

import pandas as pd

from repro import pipeline
from repro.papers.benchmark import Benchmark, Measurement
from repro.papers.pipeline.experiments import ON_FITTED_QT, VARIANTS, algorithm_1
from repro.papers.pipeline.geography import fitted_line
from repro.pipeline import Line, instances
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import Plant
from repro.pipeline.peers.scip import solve_scip
from repro.runner import Experiment, Results, Tables, Task, Whole, grid, measure

_RIVALS: dict[str, tuple[str, dict]] = {
    "oap+ws": ("oap+ws", {"at_least": 50, "rival": "paper"}),
    "scip": ("SCIP on the original model", {"at_least": 300}),
    "scip-convex": ("SCIP on the convex relaxation", {"at_least": 200, "rival": "peer"}),
}
_SHORT, _LONG = 9, 81


def _rival(name: str, line: Line) -> measure.Call:
    if name == "oap+ws":
        return partial(algorithm_1, line, VARIANTS[name])
    caps = screen(Plant(line))[1].outlet_temp if name == "scip-convex" else None
    return partial(solve_scip, line, caps=caps)


def _race(name: str, rounds: int) -> Tables:
    ours, rival = partial(pipeline.solve, fitted_line()), _rival(name, fitted_line())
    ours()
    _rival(name, instances.hilly(2, 0, segments=2))()
    tables = {"race": measure.race({"our": ours, "rival": rival}, rounds)}
    if name != "scip":
        peaks = {"our_bytes": measure.peak_bytes(ours), "rival_bytes": measure.peak_bytes(rival)}
        tables["memory"] = pd.DataFrame([peaks])
    return tables


def _growth(seed: int) -> Tables:
    short, long = (instances.hilly(stations, seed) for stations in (_SHORT, _LONG))
    pipeline.solve(instances.hilly(20, 0, segments=2))
    schemes: list[pipeline.Scheme] = []
    calls: dict[str, measure.Call] = {
        "short": partial(pipeline.solve, short),
        "long": lambda: schemes.append(pipeline.solve(long)),
    }
    times = measure.race(calls, 1)
    proven = schemes[0].status == "optimal" and bool(pipeline.check(long, schemes[0]))
    return {"growth": times.assign(proven=proven)}


def _measure(task: Task) -> Tables:
    part = task.key["part"]
    if part == "growth":
        return _growth(task.seed)
    return _race(part, 1 if part == "scip" else task.settings["rounds"])


def _measurements(results: Results) -> list[Measurement]:
    races, memory, growth = (results[name] for name in ("race", "memory", "growth"))
    found = []
    for name, (label, marks) in _RIVALS.items():
        race = races[races.part == name]
        ratio = race.rival_seconds / race.our_seconds
        found.append(Measurement.of(f"Speed-up over {label}: Q-T", "×", ratio, **marks))
    found.append(Measurement.of("Our time: Q-T", "s", races.our_seconds))
    found.append(Measurement.of("Our peak memory: Q-T", "MB", memory.our_bytes / 1e6))
    for part, peaks in memory.groupby("part").rival_bytes:
        label = f"Peak memory of {_RIVALS[str(part)][0]}: Q-T"
        found.append(Measurement.of(label, "MB", peaks / 1e6))
    return [
        *found,
        Measurement.of(f"Our time: {_LONG} stations", "s", growth.long_seconds),
        Measurement.of(
            f"Lines of {_LONG} stations proven optimal, of {len(growth)}",
            "",
            [growth.proven.sum()],
            at_least=len(growth),
        ),
        Measurement.of(
            f"Growth in time: {_SHORT} to {_LONG} stations",
            "×",
            growth.long_seconds / growth.short_seconds,
        ),
    ]


BENCHMARK = Benchmark(
    Experiment(
        "pipeline.benchmark",
        "The reduced model beside oap+ws and SCIP",
        _measure,
        keys=lambda settings: [
            *grid(part=["scip"], instance=range(settings["scip_runs"])),
            *grid(part=["oap+ws", "scip-convex"], instance=[0]),
            *grid(part=["growth"], instance=range(settings["lines"])),
        ],
        quick={"scip_runs": 1, "rounds": 1, "lines": 1},
        full={"scip_runs": 2, "rounds": 5, "lines": 9},
        timed=True,
        needs=("pyscipopt",),
        fits=lambda key: [] if key["part"] == "growth" else ON_FITTED_QT,
        allowed={"scip_runs": Whole(0), "lines": Whole(0)},
    ),
    _measurements,
    method="Q-T is the real pipeline that the paper studies. The paper does not print its full "
    "geography, so we fitted one to the paper's results. Our time is that of the whole of "
    "`pipeline.solve`, which includes proving the scheme optimal.\n\n"
    "The other methods get their best settings. `oap+ws` is the paper's branch and bound, with "
    "outer approximation and a warm start. We let it keep its simplex basis in the solver HiGHS, "
    "which the paper does not do. It refines its approximation until the head lost to friction is "
    "right to a millimetre, and is spared the last solve that would make its scheme exact. The "
    "peer is SCIP, a general global solver, whose model needs only one temperature variable for "
    "each station. We run it both on the original nonconvex model and on the paper's convex "
    "relaxation, in which the numbers of pumps are still integers. On the relaxation, SCIP is also "
    "given the limits on the temperatures that the paper's Algorithm 2 derives, is told that the "
    "model is convex, and runs without its heuristics. The lines of 9 and 81 stations are random "
    "ones from `instances.hilly`.",
    limit="On Q-T the time goes, in about equal parts, to the simplex pivots of the compiled "
    "search and to the NumPy calls that set it up. A line of more than 19 stations is proven "
    "optimal in blocks of a few stations, so the time jumps at that size. If two choices of pumps "
    "that span several blocks cost almost the same, the proof can take over ten times as long as "
    "usual.",
)
