from repro.ledger import claims_in
from repro.papers.flows import (
    claims_descent,
    claims_optima,
    claims_purification,
    claims_tables,
    claims_theory,
)
from repro.papers.flows.benchmark import BENCHMARK
from repro.papers.flows.conclusions import CONCLUSIONS
from repro.papers.flows.experiments import OPTIMA, PURIFIED, RANDOM, TABLES, THEORY
from repro.papers.flows.fits import ARC_COST, DESCENT_CUTS, REMOVAL
from repro.papers.flows.illustrations import ILLUSTRATIONS
from repro.papers.flows.tables import PAPERS_TABLES
from repro.papers.paper import Paper

PAPER = Paper(
    topic="flows",
    title="Network flows over time",
    authors="Hashemi, Nasrabadi and Skutella",
    experiments=[TABLES, OPTIMA, RANDOM, PURIFIED, THEORY],
    claims=claims_in(
        claims_tables, claims_descent, claims_optima, claims_purification, claims_theory
    ),
    illustrations=ILLUSTRATIONS,
    tables=PAPERS_TABLES,
    benchmark=BENCHMARK,
    conclusions=CONCLUSIONS,
    fits=[ARC_COST, REMOVAL, DESCENT_CUTS],
)
