"""Experiments on the Q-T line with its geography fitted or redrawn, and on lines of our own."""

from time import process_time
from typing import NamedTuple

import numpy as np
import pandas as pd

from repro import pipeline
from repro.papers.pipeline import theory
from repro.papers.pipeline.geography import GEOGRAPHY, fitted_line, search_geography
from repro.papers.pipeline.printed import SCHEMES, printed_scheme
from repro.papers.pipeline.qt_line import HIGHEST_TEMPERATURE, PRICES, redrawn
from repro.papers.pipeline.studies import effect_of_variable_heat, friction_heat_errors
from repro.pipeline import Line, instances
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.published.algorithm_1_branch_and_bound import branch_and_bound
from repro.pipeline.published.relaxation import ConvexRelaxation
from repro.pipeline.published.routines import routine_named
from repro.runner import Experiment, Fit, Key, Settings, Tables, Task, Whole, grid

# The paper gives no ε. This is a millimetre of head, which is what `pipeline.check` allows.
EPSILON = 1e-3
FITTED = "fitted"
TABLE_6 = ("nlp", "oap", "oap+ws")
ON_ANY_QT: list[Fit] = [PRICES, HIGHEST_TEMPERATURE]
ON_FITTED_QT: list[Fit] = [*ON_ANY_QT, GEOGRAPHY]
_BATCH = 10


class Variant(NamedTuple):
    """One way to run a routine of Table 6.

    Attributes:
        label: Its name in tables and figures.
        routine: ``nlp``, ``oap`` or ``oap+ws``.
        epsilon: The ε of Algorithm 3, in metres.
        keep_basis: Whether a linear program starts from the last one's basis, which is our change.
        exact_hessian: Whether IPOPT has second derivatives, on which the paper is silent.
    """

    label: str
    routine: str
    epsilon: float = EPSILON
    keep_basis: bool = False
    exact_hessian: bool = True


# By their keys in stored runs, where a bare ``oap`` or ``oap+ws`` keeps its basis.
VARIANTS = {
    "nlp": Variant("nlp", "nlp"),
    "oap, no basis": Variant("oap", "oap"),
    "oap+ws, no basis": Variant("oap+ws", "oap+ws"),
    "oap": Variant("oap, kept basis", "oap", keep_basis=True),
    "oap+ws": Variant("oap+ws, kept basis", "oap+ws", keep_basis=True),
    "nlp, quasi-Newton": Variant("nlp, quasi-Newton", "nlp", exact_hessian=False),
    "oap+ws, coarse": Variant("oap+ws, tolerance 10 mm", "oap+ws", 10 * EPSILON),
    "oap+ws, fine": Variant("oap+ws, tolerance 0.1 mm", "oap+ws", EPSILON / 10),
}
# The variant that runs each routine as the paper describes it.
AS_PUBLISHED = {"nlp": "nlp", "oap": "oap, no basis", "oap+ws": "oap+ws, no basis"}
# The paper's oap takes as long as all others together, so it is timed on one line only.
_ONLY_ON_THE_FITTED_LINE = ("oap, no basis", "oap+ws, coarse", "oap+ws, fine")


def algorithm_1(line: Line, variant: Variant) -> BestSoFar:
    """As the paper runs it: without the last solve that makes the scheme exact."""
    model = ConvexRelaxation(Plant(line))
    _, name, epsilon, keep_basis, exact_hessian = variant
    routine = routine_named(name, model, epsilon, keep_basis, exact_hessian=exact_hessian)
    return branch_and_bound(model, routine)


def work_of(line: Line, variant: Variant) -> dict[str, float]:
    """The cost that Algorithm 1 finds with a routine, and the counts of its work."""
    found = algorithm_1(line, variant)
    counts = {"nodes": found.nodes, "solves": found.solves, "cuts": found.cuts}
    return {"cost": Plant(line).cost(found.best), **counts}


def redrawn_batch(count: int, seed: int) -> list[tuple[Line, int]]:
    """So many Q-T lines with a random geography, each with the number of draws that it took."""
    rng = np.random.default_rng(seed)
    return [redrawn(rng) for _ in range(count)]


def redrawn_lines(count: int, seed: int) -> pd.DataFrame:
    """What becomes of Table 5's schemes on so many lines with a random geography."""
    rows = []
    practical, optimal = map(printed_scheme, SCHEMES)
    for line, draws in redrawn_batch(count, seed):
        scheme = pipeline.solve(line)
        errors = friction_heat_errors(line, scheme).abs().max()
        rows.append(
            {
                "draws": draws,
                "cost": round(scheme.objective, 2),
                "printed_pumps": bool((scheme.fixed_pumps == optimal["fixed_pumps"]).all()),
                "practical_feasible": not pipeline.simulate(line, **practical).violations,
                "head_error": round(errors.head_m, 3),
                "temp_error": round(errors.temp_c, 4),
            }
        )
    return pd.DataFrame(rows)


def _redrawn(task: Task) -> Tables:
    return {"lines": redrawn_lines(len(lines_of(task)), task.seed)}


def _geographies(task: Task) -> Tables:
    line, matches, steps = search_geography(task.seed, task.settings["steps"])
    tables = {"fits": pd.DataFrame([{"matches": matches, "steps": steps}])}
    if line and matches:
        tables["sections"] = describe_sections(line)
        tables["friction_heat"] = pd.DataFrame([effect_of_variable_heat(line)])
    return tables


def describe_sections(line: Line) -> pd.DataFrame:
    """A Q-T line's geography, and how warm each of Table 5's schemes ends each section."""
    sections = pd.DataFrame(dict(line.segments)).groupby(line.section_of_segment + 1)
    table = pd.DataFrame(
        {
            "length_km": sections.length_m.sum() / 1000,
            "rise_m": sections.rise_m.sum(),
            "heat_transfer": sections.heat_transfer_w_m2_c.first(),
            "ground_temp_c": sections.ground_temp_c.first(),
        }
    )
    for scheme in SCHEMES:
        stations = pipeline.simulate(line, **printed_scheme(scheme)).tables["stations"]
        table[f"{scheme}_arrival_c"] = stations.inlet_temp_c
        table[f"{scheme}_arrival_m"] = stations.inlet_head_m
    return table.round(3).rename_axis("section").reset_index()


def timed_seed(task: Task) -> int:
    """The seed of a redrawn line, which all the routines that are timed on it share."""
    return task.shared_seed("geography", task.key["line"])


def timed_line(task: Task) -> Line:
    if task.key["line"] == FITTED:
        return fitted_line()
    return redrawn(np.random.default_rng(timed_seed(task)))[0]


def _routines(task: Task) -> Tables:
    line, variant = timed_line(task), VARIANTS[task.key["variant"]]
    algorithm_1(instances.hilly(2, 0, segments=2), variant)
    began = process_time()
    row = work_of(line, variant)
    row = {"seconds": process_time() - began, **row, "optimum": pipeline.solve(line).objective}
    return {"runs": pd.DataFrame([row])}


def counted_line(task: Task) -> Line:
    return instances.hilly(task.settings["stations"], task.seed, segments=8)


def _counts(task: Task) -> Tables:
    line = counted_line(task)
    # What the friction that Algorithm 3 may leave out would cost, at the dearest pump.
    plant = Plant(line)
    dearest = max(plant.head_price.max(), (plant.fixed_price / plant.fixed_head).max())
    allowed = EPSILON * len(line.section_of_segment) * dearest
    rows = [{"routine": name, **work_of(line, VARIANTS[key])} for name, key in AS_PUBLISHED.items()]
    return {"runs": pd.DataFrame(rows).assign(allowed=allowed)}


def _steep_lines(task: Task) -> list[Line]:
    """Three or four stations, with slopes that cap some temperatures and rule out some lines."""
    seed = task.shared_seed("steep", task.key["batch"])
    return [instances.steep(3 + i % 2, seed + i) for i in lines_of(task)]


def _lifts(task: Task) -> Tables:
    return {"lines": pd.DataFrame(list(filter(None, map(theory.try_lifts, _steep_lines(task)))))}


def _lemmas(task: Task) -> Tables:
    lines = (theory.steep_section(task.seed + i, climbs=i % 3 == 0) for i in lines_of(task))
    return {"lines": pd.DataFrame(list(map(theory.try_lemmas, lines)))}


def _agreement(task: Task) -> Tables:
    lines = enumerate(_steep_lines(task))
    rows = [{"line": index} | row for index, line in lines for row in theory.try_methods(line)]
    return {"runs": pd.DataFrame(rows)}


def batches(settings: Settings, size: int = _BATCH) -> list[Key]:
    """Enough tasks of ``size`` lines each for the setting ``lines``."""
    return grid(batch=range(-(-settings["lines"] // size)))


def lines_of(task: Task, size: int = _BATCH) -> range:
    """The lines of one of the `batches`, numbered from 0. The last batch may be short."""
    return range(min(size, task.settings["lines"] - size * task.key["batch"]))


def _timed_runs(settings: Settings) -> list[Key]:
    others = [f"redrawn {i + 1}" for i in range(settings["redrawn"])]
    everywhere = [name for name in VARIANTS if name not in _ONLY_ON_THE_FITTED_LINE]
    return [*grid(line=[FITTED], variant=VARIANTS), *grid(line=others, variant=everywhere)]


GEOGRAPHIES = Experiment(
    "pipeline.geographies",
    "Geographies of the Q-T line, fitted to Table 5 from random guesses",
    _geographies,
    keys=lambda settings: grid(guess=range(settings["guesses"])),
    quick={"guesses": 1, "steps": 100},
    full={"guesses": 12, "steps": 600},
    measured=("outlet_change_c",),
    fits=lambda _: ON_FITTED_QT,
)
REDRAWN = Experiment(
    "pipeline.redrawn",
    "Optimal costs of the Q-T line with its geography drawn at random",
    _redrawn,
    keys=batches,
    quick={"lines": 100},
    full={"lines": 1000},
    measured=("head_error", "temp_error"),
    fits=lambda _: ON_ANY_QT,
)
ROUTINES = Experiment(
    "pipeline.routines",
    "Table 7: the three routines on the fitted Q-T line and on redrawn ones",
    _routines,
    keys=_timed_runs,
    quick={"redrawn": 1},
    full={"redrawn": 9},
    timed=True,
    needs=("casadi",),
    # Ties among the tangents fall differently on other processors.
    measured=("cost", "nodes", "solves", "cuts"),
    fits=lambda key: ON_FITTED_QT if key["line"] == FITTED else ON_ANY_QT,
    allowed={"redrawn": Whole(0)},
)
COUNTS = Experiment(
    "pipeline.counts",
    "The costs and the work of the three routines, on hilly lines with nothing fitted",
    _counts,
    keys=lambda settings: grid(line=range(settings["lines"])),
    quick={"lines": 5, "stations": 5},
    full={"lines": 50},
    needs=("casadi",),
    measured=("cost", "nodes", "solves", "cuts"),
    allowed={"stations": Whole(2)},
)
LIFTS = Experiment(
    "pipeline.lifts",
    "Algorithm 2, Lemma 2 and Proposition 2 on steep lines, checked by the simulator",
    _lifts,
    keys=batches,
    quick={"lines": 100},
    full={"lines": 600},
    measured=("needed_lift",),
)
LEMMAS = Experiment(
    "pipeline.lemmas",
    "Lemmas 1, 3, 4 and 5 on steep sections, checked by the simulator",
    _lemmas,
    keys=batches,
    quick={"lines": 60},
    full={"lines": 600},
)
AGREEMENT = Experiment(
    "pipeline.agreement",
    "All five methods on the same steep lines",
    _agreement,
    keys=batches,
    quick={"lines": 30},
    full={"lines": 250},
    needs=("casadi", "pyscipopt"),
    measured=("cost",),
)
