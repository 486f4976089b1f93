from repro.ledger import claims_in
from repro.papers.paper import Paper
from repro.papers.pipeline import claims_formulas, claims_line, claims_tables, claims_theory
from repro.papers.pipeline.benchmark import BENCHMARK
from repro.papers.pipeline.experiments import AGREEMENT, LIFTS, REDRAWN, ROUTINES
from repro.papers.pipeline.figures import ILLUSTRATIONS

PAPER = Paper(
    topic="pipeline",
    title="Heated oil pipeline",
    authors="Yang, Huang, Dai and Li",
    experiments=[REDRAWN, ROUTINES, LIFTS, AGREEMENT],
    claims=claims_in(claims_tables, claims_line, claims_theory, claims_formulas),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
)
