from repro.ledger import claims_in
from repro.papers.paper import Paper
from repro.papers.speed import claims_case_study, claims_objectives, claims_speed
from repro.papers.speed.benchmark import BENCHMARK
from repro.papers.speed.experiments import ACCURACY, OBJECTIVES, SCALE, TIMING
from repro.papers.speed.figures import ILLUSTRATIONS

PAPER = Paper(
    topic="speed",
    title="Speed optimisation",
    authors="He, Zhang and Nip",
    experiments=[OBJECTIVES, ACCURACY, TIMING, SCALE],
    claims=claims_in(claims_case_study, claims_objectives, claims_speed),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
)
