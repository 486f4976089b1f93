"""The routes behind the paper's tables and figures, for someone with a method of their own."""

from collections.abc import Callable
from functools import partial

from repro import speed
from repro.ledger import published
from repro.papers.speed.case_study import asia_europe, with_window
from repro.papers.speed.costs import TABLE_SIZES
from repro.papers.speed.experiments import FAMILIES, OBJECTIVES, RECIPES, TIMING
from repro.papers.testbed import Instance, Testbed
from repro.runner import Task


def _route(family: str, nodes: int, seed: int) -> speed.Route:
    return RECIPES[family](nodes, seed)


def _routes(task: Task, digits: int = 2) -> list[Instance]:
    """The routes of `routes_of`, numbered from 1 within their size, as Tables 7 and 8 are."""
    family, nodes, first = task.key["family"], task.key["nodes"], task.seed
    return [
        Instance(
            f"{family}-{nodes}-{seed - first + 1:0{digits}}",
            nodes,
            seed,
            partial(_route, family, nodes, seed),
        )
        for seed in range(first, first + task.settings["instances"])
    ]


def _fitted_routes(task: Task) -> list[Instance]:
    """Only these routes cost what Tables 5 and 8 print. The others repeat the timed recipes."""
    return _routes(task, digits=3) if task.fits else []


def _varied_voyage(port: str, **statements: str) -> speed.Route:
    """The case study with ends of one window moved to the hours that these statements give."""
    text = published("speed", "text")
    ends = {end: text[statement].value for end, statement in statements.items()}
    return with_window(asia_europe(), port, **ends)


_VOYAGES: dict[str, Callable[[], speed.Route]] = {
    "asia-europe": asia_europe,
    "asia-europe-later-suez": partial(
        _varied_voyage, "Suez", earliest="Suez opens at (h)", latest="Suez closes at (h)"
    ),
    "asia-europe-earlier-algeciras": partial(
        _varied_voyage, "Algeciras", latest="Algeciras closes at (h)"
    ),
}
_PORTS = 7

TESTBED = Testbed(
    topic="speed",
    size_unit="stops",
    printed=[Instance(name, _PORTS, None, build) for name, build in _VOYAGES.items()],
    drawn={TIMING: _routes, OBJECTIVES: _fitted_routes},
    raced=[f"{family}-{nodes}-0[1-5]" for family in FAMILIES for nodes in TABLE_SIZES],
    paper_methods=("algorithm-1", "cvxpy"),
)
