from repro.ledger import claims_in
from repro.papers.paper import Paper
from repro.papers.speed import claims_case_study, claims_objectives, claims_speed, claims_theory
from repro.papers.speed.benchmark import BENCHMARK
from repro.papers.speed.conclusions import CONCLUSIONS
from repro.papers.speed.experiments import (
    ACCURACY,
    NEW_TERMS,
    OBJECTIVES,
    ROAD_FORMULA,
    ROUTING,
    SCALE,
    SLOWER_ENDS,
    THEORY,
    TIMING,
)
from repro.papers.speed.figures import ILLUSTRATIONS
from repro.papers.speed.fits import ROAD_LIMIT
from repro.papers.speed.tables import TABLES

PAPER = Paper(
    topic="speed",
    title="Speed optimisation",
    authors="He, Zhang and Nip",
    experiments=[
        OBJECTIVES,
        ACCURACY,
        SLOWER_ENDS,
        THEORY,
        TIMING,
        ROAD_FORMULA,
        SCALE,
        NEW_TERMS,
        ROUTING,
    ],
    claims=claims_in(claims_theory, claims_case_study, claims_objectives, claims_speed),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
    conclusions=CONCLUSIONS,
    fits=[ROAD_LIMIT],
    tables=TABLES,
)
