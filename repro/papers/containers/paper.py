from repro.ledger import claims_in
from repro.papers.containers import (
    claims_arithmetic,
    claims_convergence,
    claims_costs,
    claims_speed,
)
from repro.papers.containers.benchmark import BENCHMARK
from repro.papers.containers.experiments import P1, P2, P3, SEEDS, SENSITIVITY
from repro.papers.containers.figures import ILLUSTRATIONS
from repro.papers.paper import Paper

PAPER = Paper(
    topic="containers",
    title="Empty container repositioning",
    authors="Zhou, Zhuo, Chen and Tao",
    experiments=[P1, P2, P3, SEEDS, SENSITIVITY],
    claims=claims_in(claims_arithmetic, claims_costs, claims_speed, claims_convergence),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
)
