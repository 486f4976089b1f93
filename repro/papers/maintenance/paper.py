from repro.ledger import claims_in
from repro.papers.maintenance import claims_errors, claims_example, claims_speed, claims_theory
from repro.papers.maintenance.benchmark import BENCHMARK
from repro.papers.maintenance.experiments import RANDOM, SITUATIONS, STRESS, TIMING
from repro.papers.maintenance.figures import ILLUSTRATIONS
from repro.papers.paper import Paper

PAPER = Paper(
    topic="maintenance",
    title="Fleet maintenance scheduling",
    authors="Yeh",
    experiments=[RANDOM, SITUATIONS, STRESS, TIMING],
    claims=claims_in(claims_example, claims_theory, claims_speed, claims_errors),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
)
