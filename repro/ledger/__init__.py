"""Claims: what a paper prints, what we compute, and the verdict that follows."""

from repro.ledger.claims import Choice, Claim, Finding, Proof, Verdict, Weight, claim, claims_in
from repro.ledger.compare import (
    Cell,
    always,
    digits,
    holds,
    inside,
    mean_interval,
    untested,
    within,
)
from repro.ledger.conclusions import Conclusion, Standing, standing
from repro.ledger.published import Printed, PrintedTable, published

__all__ = [
    "Cell",
    "Choice",
    "Claim",
    "Conclusion",
    "Finding",
    "Printed",
    "PrintedTable",
    "Proof",
    "Standing",
    "Verdict",
    "Weight",
    "always",
    "claim",
    "claims_in",
    "digits",
    "holds",
    "inside",
    "mean_interval",
    "published",
    "standing",
    "untested",
    "within",
]
