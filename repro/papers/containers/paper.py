from repro.ledger import claims_in
from repro.papers.containers import (
    claims_arithmetic,
    claims_convergence,
    claims_costs,
    claims_projection,
    claims_speed,
    claims_theory,
    savings,
    tables,
)
from repro.papers.containers.benchmark import BENCHMARK
from repro.papers.containers.conclusions import CONCLUSIONS
from repro.papers.containers.equal_time import EQUAL_TIME
from repro.papers.containers.experiments import P1, P2, P3, SEEDS, SENSITIVITY
from repro.papers.containers.fair_tests import NEARNESS, PILOT, RACE
from repro.papers.containers.figures import ILLUSTRATIONS
from repro.papers.containers.fits import BREAKPOINT_READING, STEADIER_TRADE
from repro.papers.containers.long_l_shaped import L_SHAPED
from repro.papers.containers.projection import PROJECTION
from repro.papers.containers.readings import DETECTOR, MYOPIA, OTHER_INPUTS, PROJECTION_CHOICES
from repro.papers.containers.replanning import REPLANNING, REPLANNING_ASSUMPTIONS
from repro.papers.containers.theory import LIMIT
from repro.papers.paper import Paper

PAPER = Paper(
    topic="containers",
    title="Empty container repositioning",
    authors="Zhou, Zhuo, Chen and Tao",
    experiments=[
        P1,
        P2,
        P3,
        L_SHAPED,
        SEEDS,
        SENSITIVITY,
        PILOT,
        NEARNESS,
        RACE,
        EQUAL_TIME,
        PROJECTION,
        MYOPIA,
        DETECTOR,
        PROJECTION_CHOICES,
        OTHER_INPUTS,
        LIMIT,
        REPLANNING,
        REPLANNING_ASSUMPTIONS,
    ],
    claims=claims_in(
        claims_arithmetic,
        claims_costs,
        claims_projection,
        claims_speed,
        claims_convergence,
        claims_theory,
    ),
    tables=[*tables.TABLES, *savings.TABLES],
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
    conclusions=CONCLUSIONS,
    fits=[BREAKPOINT_READING, STEADIER_TRADE],
)
