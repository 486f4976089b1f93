from repro.ledger import claims_in
from repro.papers.paper import Paper
from repro.papers.pipeline import (
    claims_formulas,
    claims_routines,
    claims_tables,
    claims_theory,
    claims_viscosity,
    experiments,
    peer_trials,
)
from repro.papers.pipeline.benchmark import BENCHMARK
from repro.papers.pipeline.conclusions import CONCLUSIONS
from repro.papers.pipeline.figures import ILLUSTRATIONS
from repro.papers.pipeline.tables import TABLES

PAPER = Paper(
    topic="pipeline",
    title="Heated oil pipeline",
    authors="Yang, Huang, Dai and Li",
    experiments=[
        experiments.GEOGRAPHIES,
        experiments.REDRAWN,
        experiments.ROUTINES,
        experiments.COUNTS,
        experiments.LIFTS,
        experiments.LEMMAS,
        experiments.AGREEMENT,
        peer_trials.STATIONS,
        peer_trials.VARIABLE_HEAT,
    ],
    claims=claims_in(
        claims_viscosity, claims_tables, claims_routines, claims_theory, claims_formulas
    ),
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
    conclusions=CONCLUSIONS,
    fits=[*experiments.ON_FITTED_QT, claims_viscosity.NUDGES],
    tables=TABLES,
)
