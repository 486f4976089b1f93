"""Claims: what a paper prints, what we compute, and the verdict that follows."""

from repro.ledger.claims import Claim, Finding, Proof, Verdict, claim, claims_in
from repro.ledger.compare import Cell, always, digits, holds, same_mean, untested, within
from repro.ledger.published import Printed, PrintedTable, published

__all__ = [
    "Cell",
    "Claim",
    "Finding",
    "Printed",
    "PrintedTable",
    "Proof",
    "Verdict",
    "always",
    "claim",
    "claims_in",
    "digits",
    "holds",
    "published",
    "same_mean",
    "untested",
    "within",
]
