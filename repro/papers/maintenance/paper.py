from repro.ledger import claims_in
from repro.papers.maintenance import claims_errors, claims_example, claims_speed, claims_theory
from repro.papers.maintenance.benchmark import BENCHMARK
from repro.papers.maintenance.capacity import CAPACITY
from repro.papers.maintenance.conclusions import CONCLUSIONS
from repro.papers.maintenance.experiments import RANDOM, READINGS, SITUATIONS, STRESS
from repro.papers.maintenance.figures import ILLUSTRATIONS
from repro.papers.maintenance.fits import FITS
from repro.papers.maintenance.tables import TABLES
from repro.papers.maintenance.timing import SECONDS, TIMING
from repro.papers.paper import Paper

PAPER = Paper(
    topic="maintenance",
    title="Fleet maintenance scheduling",
    authors="Yeh",
    experiments=[RANDOM, READINGS, SITUATIONS, STRESS, SECONDS, TIMING, CAPACITY],
    claims=claims_in(claims_example, claims_theory, claims_speed, claims_errors),
    tables=TABLES,
    illustrations=ILLUSTRATIONS,
    benchmark=BENCHMARK,
    fits=FITS,
    conclusions=CONCLUSIONS,
)
