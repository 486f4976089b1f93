"""A claim, what checking it finds, and the verdict that the finding implies."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from types import ModuleType
from typing import Any, Literal

from repro.ledger.compare import Cell
from repro.ledger.published import Printed


class Verdict(StrEnum):
    REPRODUCED = "reproduced"
    REPLICATED = "replicated"
    CALIBRATED = "calibrated"
    ERRATUM = "erratum"
    DIFFERS = "differs"
    UNTESTABLE = "untestable"


class Weight(StrEnum):
    """What an erratum changes, from the most to the least."""

    CONCLUSION = "conclusion"
    NUMBER = "number"
    NOTATION = "notation"
    COPY = "copy"


_ON_AGREEMENT = {"printed": Verdict.REPRODUCED, "random": Verdict.REPLICATED}


@dataclass(frozen=True)
class Proof:
    """Why a printed value cannot be right.

    Attributes:
        holds: The computed contradiction with the paper's own data, or with a certificate.
        evidence: That contradiction in a sentence or two, with its numbers.
        effect: What it does to the paper's conclusions.
        weight: Whether it changes a conclusion, a number or only notation, or may be a fault of
            our copy of the paper.
    """

    holds: bool
    evidence: str
    effect: str
    weight: Weight = Weight.NUMBER


@dataclass(frozen=True)
class Choice:
    """One plausible value of an input that the paper withholds, or reading of text that we lack.

    Attributes:
        description: The choice, as a phrase: "a lease of $500 a container".
        cells: The claim's comparisons under that choice.
    """

    description: str
    cells: Sequence[Cell]

    def __post_init__(self) -> None:
        if not self.cells or any(cell.agrees is None for cell in self.cells):
            raise ValueError("a choice needs cells, and all of them must be tested")

    @property
    def agrees(self) -> bool:
        return all(cell.agrees for cell in self.cells)

    @property
    def ours(self) -> str:
        return "; ".join(cell.ours for cell in self.cells)


@dataclass(frozen=True)
class Finding:
    """What checking a claim found.

    Attributes:
        cells: The comparisons. Either all are tested, or none.
        note: The test that was applied and what it shows, or why there is none.
        inputs: Whether ours come from the paper's printed inputs, from its recipe for random or
            withheld ones, or from an input fitted to its results. Using a `Fit` sets the last.
        proof: Makes a disagreement an erratum, if it holds.
        given: The printed cells that served as input. They belong to the claim, untested.
        evidence: ``arithmetic`` if it only sets the paper's printed results against each other,
            and ``recomputed`` if ours come from solving or simulating the problem.
        fits: The ids of the fitted inputs that it rests on. Judging fills them in.
        choices: The same test under two or more choices of what the paper withholds. If they change
            the outcome, the claim is untestable, whichever way ``cells`` come out.
        question: What we would ask the authors, to settle a verdict that rests on a fit, that
            differs, or that is untestable.
    """

    cells: Sequence[Cell]
    note: str
    inputs: Literal["printed", "random", "fitted"] = "printed"
    proof: Proof | None = None
    given: Sequence[Printed] = ()
    evidence: Literal["recomputed", "arithmetic"] = "recomputed"
    fits: tuple[str, ...] = ()
    choices: Sequence[Choice] = ()
    question: str = ""

    def __post_init__(self) -> None:
        if len({cell.agrees is None for cell in self.cells}) != 1:
            raise ValueError("a finding needs cells, and either all are tested or none")
        if len(self.choices) == 1:
            raise ValueError("a finding shows at least two choices of a withheld input, or none")

    @property
    def labels(self) -> list[str]:
        """Each cell's place, with its table if the cells come from several."""
        places = [cell.printed for cell in self.cells]
        if len({printed.table for printed in places} - {"text"}) < 2:
            return [printed.label for printed in places]
        return [printed.full_label for printed in places]

    @property
    def verdict(self) -> Verdict:
        if self.cells[0].agrees is None:
            return Verdict.UNTESTABLE
        agrees = all(cell.agrees for cell in self.cells)
        # A fit claims only that some input gives the result, and a proof holds for every input.
        if agrees and self.inputs == "fitted":
            return Verdict.CALIBRATED
        if not agrees and self.proof and self.proof.holds:
            return Verdict.ERRATUM
        if any(choice.agrees != agrees for choice in self.choices):
            return Verdict.UNTESTABLE
        return _ON_AGREEMENT[self.inputs] if agrees else Verdict.DIFFERS


@dataclass(frozen=True)
class Claim:
    """A printed result, and the function that checks it on a paper's evidence.

    Attributes:
        name: Unique within its paper, in lower case with hyphens.
        source: Where it is printed, such as "Table 2" or "§7.1".
        statement: What the paper says, in our words.
        examine: Checks it on a paper's `Evidence`.
        own: Whether the statement is ours and not the paper's. It then decides no conclusion.
    """

    name: str
    source: str
    statement: str
    examine: Callable[[Any], Finding]
    own: bool = False


def claim(
    source: str, statement: str, *, own: bool = False
) -> Callable[[Callable[[Any], Finding]], Claim]:
    """Make a claim of a function, under the function's name.

    Args:
        source: Where the result is printed, or the passage that a finding of our own bears on.
        statement: Exactly what the function tests, in a sentence.
        own: Whether the statement is our finding, which the paper never made.
    """
    return lambda test: Claim(test.__name__.replace("_", "-"), source, statement, test, own)


def claims_in(*modules: ModuleType) -> list[Claim]:
    """The claims of the modules in their order, whether they stand alone or in a list."""
    found = {
        id(item): item
        for module in modules
        for value in vars(module).values()
        for item in (value if isinstance(value, list) else [value])
        if isinstance(item, Claim)
    }
    return list(found.values())
