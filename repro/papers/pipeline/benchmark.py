"""The reduced model beside the paper's fastest routine and SCIP, and its growth to 161 stations."""

from contextlib import suppress
from functools import partial
from itertools import count

import pandas as pd

from repro import InfeasibleError, pipeline
from repro.papers.benchmark import Baseline, Benchmark, Growth, Measurement, SpeedUp
from repro.papers.pipeline.experiments import ON_FITTED_QT, VARIANTS, algorithm_1
from repro.papers.pipeline.geography import fitted_line
from repro.papers.pipeline.studies import with_variable_heat
from repro.pipeline import Line, instances
from repro.pipeline.hydraulics.limits import screen
from repro.pipeline.hydraulics.plant import Plant
from repro.pipeline.peers.scip import solve_scip
from repro.runner import Experiment, Results, Tables, Task, Whole, grid, measure

_QT = "the paper's pipeline of 9 stations, as we fitted it"
_RIVALS: dict[str, tuple[Baseline, dict]] = {
    "oap+ws": (Baseline("oap+ws", "the paper's fastest routine", of_paper=True), {"at_least": 50}),
    "scip": (Baseline("SCIP on the original model", "a general global solver"), {"at_least": 300}),
    "scip-convex": (
        Baseline("SCIP on the convex relaxation", "a general solver"),
        {"at_least": 200, "headline": True},
    ),
}
_SHORT, _MIDDLE, _LONG, _WARMED = 9, 41, 161, 20  # In stations.
# The lines that are timed together, and what the benchmark page calls those that it lists.
_LINES = ("short", "middle", "long", "equipped_middle", "equipped_long", "warmed")
_LISTED = {
    "long": f"a hilly line of {_LONG} stations",
    "equipped_long": f"an equipped line of {_LONG} stations",
    "warmed": f"a hilly line of {_WARMED} stations with a variable heat of friction",
}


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


def _equipped(stations: int, seed: int) -> Line:
    """The first equipped line, from this seed on, that can run."""
    for attempt in count(seed):
        line = instances.equipped(stations, attempt)
        with suppress(InfeasibleError):
            screen(Plant(line))
            break
    return line


def _growth(seed: int) -> Tables:
    drawn = [instances.hilly(stations, seed) for stations in (_SHORT, _MIDDLE, _LONG)]
    drawn += [_equipped(stations, seed) for stations in (_MIDDLE, _LONG)]
    drawn.append(with_variable_heat(instances.hilly(_WARMED, seed)))
    lines, schemes = dict(zip(_LINES, drawn, strict=True)), dict[str, pipeline.Scheme]()

    def solve(name: str) -> None:
        schemes[name] = pipeline.solve(lines[name])

    pipeline.solve(instances.hilly(20, 0, segments=2))
    pipeline.solve(with_variable_heat(instances.hilly(3, 0, segments=2)))
    times = measure.race({name: partial(solve, name) for name in lines}, 1)
    proven = {
        f"{name}_proven": schemes[name].status == "optimal"
        and bool(pipeline.check(lines[name], schemes[name]))
        for name in _LISTED
    }
    return {"growth": times.assign(**proven)}


def _measure(task: Task) -> Tables:
    part = task.key["part"]
    if part == "growth":
        return _growth(task.seed)
    return _race(part, 1 if part == "scip" else task.settings["rounds"])


def _measurements(results: Results) -> list[Measurement]:
    races, memory, growth = (results[name] for name in ("race", "memory", "growth"))
    found: list[Measurement] = []
    for name, (baseline, marks) in _RIVALS.items():
        race = races[races.part == name]
        found.append(SpeedUp.over(baseline, _QT, race.rival_seconds / race.our_seconds, **marks))
    found.append(Measurement.of(f"Our time: {_QT}", "s", races.our_seconds))
    found.append(Measurement.of(f"Our peak memory: {_QT}", "MB", memory.our_bytes / 1e6))
    for part, peaks in memory.groupby("part").rival_bytes:
        label = f"Peak memory of {_RIVALS[str(part)][0].name}: {_QT}"
        found.append(Measurement.of(label, "MB", peaks / 1e6))
    for name, problem in _LISTED.items():
        found.append(Measurement.of(f"Our time: {problem}", "s", growth[f"{name}_seconds"]))
        label, proven = f"Lines proven optimal, of {len(growth)}", growth[f"{name}_proven"].sum()
        found.append(Measurement.of(f"{label}: {problem}", "", [proven], at_least=len(growth)))
    for kind, stations, shorter, longer in (
        ("hilly", _SHORT, "short", "long"),
        ("hilly", _MIDDLE, "middle", "long"),
        ("equipped", _MIDDLE, "equipped_middle", "equipped_long"),
    ):
        problems = f"{kind} lines, from {stations} to {_LONG} stations"
        ratios = growth[f"{longer}_seconds"] / growth[f"{shorter}_seconds"]
        found.append(Growth.between(problems, (_LONG - 1) / (stations - 1), ratios))
    return found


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
    method="The paper studies one real pipeline, called Q-T. It does not print that line's full "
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
    "model is convex, and runs without its heuristics.\n\n"
    "The other lines are random. The hilly ones, from `instances.hilly`, have stations like those "
    "of Q-T. The equipped ones, from `instances.equipped`, also have furnaces of limited power, "
    "and prices that differ from station to station. Many of those cannot run at all, and are "
    "drawn again. The size of a line is its number of sections, the pipes between its stations.",
    limit="On Q-T the time goes, in about equal parts, to the simplex pivots of the compiled "
    "search and to the NumPy calls that set it up. A line of more than 19 stations is instead cut "
    "into blocks of a few stations, which are searched many times each to prove the scheme "
    "optimal. That costs far more for each station, so the time grows steeply from 9 stations to "
    "about 40, and about in proportion to the length from there on. A line on which two choices "
    "of pumps that span several blocks cost almost the same takes a few times as long as usual. "
    "Now and then the blocks cannot finish the proof, and the line goes to the mixed-integer "
    "solver of HiGHS. That takes tens of times as long, and it explains the wide range on the "
    "equipped lines.",
)
