"""Claims, conclusions and counts, as HTML."""

from collections.abc import Iterable, Sequence
from html import escape

from repro.ledger import Conclusion, Standing, Verdict, Weight
from repro.ledger.entries import Entry, count_verdicts
from repro.papers.exhibits import FITTED, RECORDED
from repro.papers.judging import standing_of
from repro.site import comparisons, markup, sources

WEIGHTS = {
    Weight.CONCLUSION: "changes a conclusion",
    Weight.NUMBER: "changes a number",
    Weight.NOTATION: "notation only",
    Weight.COPY: "may be our copy",
}
STANDING_COLOURS = {
    Standing.STANDS: Verdict.REPRODUCED,
    Standing.FITTED: Verdict.CALIBRATED,
    Standing.IN_PART: Verdict.REPLICATED,
    Standing.UNCONFIRMED: Verdict.DIFFERS,
    Standing.FALLS: Verdict.ERRATUM,
    Standing.UNTESTED: Verdict.UNTESTABLE,
}


def anchor(entry: Entry) -> str:
    """Its id in the notebook that shows it. The site's own pages use `Entry.id`."""
    return f"claim-{entry.claim.name}"


def provenance(*entries: Entry) -> list[str]:
    labels = {
        FITTED: any(entry.finding.inputs == "fitted" for entry in entries),
        RECORDED: any(entry.basis == "recorded" for entry in entries),
    }
    return [label for label, applies in labels.items() if applies]


def is_grave(entry: Entry) -> bool:
    """Whether it is an erratum that changes a result. Each of those has a proof of one page."""
    return entry.weight in (Weight.CONCLUSION, Weight.NUMBER)


def colour(entry: Entry) -> Verdict:
    """An erratum that leaves every result as it is does not deserve red."""
    return Verdict.UNTESTABLE if entry.weight and not is_grave(entry) else entry.verdict


def row(
    entry: Entry, *, identity: str = "", whose: Iterable[str] = (), beside: str = "", more: str = ""
) -> str:
    """A claim's verdict in one line, which unfolds to its test and its values.

    Args:
        entry: The judged claim.
        identity: The id by which links reach it, if any do.
        whose: Tags that say whose results it was judged on, where a reader has changed some.
        beside: HTML that stays in view beneath the line.
        more: HTML to add to the details.
    """
    facets = {
        "id": identity,
        "data-paper": entry.topic,
        "data-verdict": entry.verdict,
        "data-evidence": entry.evidence,
        "data-weight": entry.weight,
        "data-inputs": entry.finding.inputs,
        "data-whose": "ours" if entry.claim.own else "paper",
    }
    attributes = "".join(f' {name}="{value}"' for name, value in facets.items() if value)
    line = f"{headline(entry)}{markup.tags([*labels(entry), *whose])}"
    if beside:
        line += f' <span class="beside">{beside}</span>'
    return (
        f'<details class="claim"{attributes} style="margin:4px 0"><summary>{line}</summary>\n'
        f'<div class="unfolded" style="{markup.margin_line(colour(entry))}">\n'
        f"{details(entry)}{more}{how_to_check(entry)}</div></details>\n"
    )


def headline(entry: Entry) -> str:
    place = f"Our finding on {entry.claim.source}" if entry.claim.own else entry.claim.source
    return (
        f"{markup.badge(entry.verdict, colour(entry))} "
        f'<span class="place">{escape(place)}.</span> {escape(entry.claim.statement)}'
    )


def labels(entry: Entry) -> list[str]:
    weight = [WEIGHTS[entry.weight]] if entry.weight else []
    return weight + ["arithmetic"] * (entry.evidence == "arithmetic") + provenance(entry)


def details(entry: Entry) -> str:
    finding = entry.finding
    parts = [markup.paragraph(finding.note), comparisons.listed(finding.cells, entry.claim.own)]
    if proof := entry.proof:
        parts += [
            markup.paragraph(proof["evidence"], "Why it cannot be right."),
            markup.paragraph(proof["effect"], "What it changes."),
        ]
    parts += [choices(entry), markup.paragraph(finding.question, "We would ask the authors:")]
    return "".join(parts)


def choices(entry: Entry) -> str:
    if not (tried := entry.finding.choices):
        return ""
    effect = "changes" if len({choice.agrees for choice in tried}) > 1 else "is the same"
    rows = [
        (escape(choice.description), "; ".join(map(comparisons.ours, choice.cells)))
        for choice in tried
    ]
    text = f"The paper leaves a choice open. The outcome {effect} from one of these to another."
    return markup.paragraph(text) + markup.table(("Choice", "What we find"), rows)


def how_to_check(entry: Entry) -> str:
    proof = f", or follow {sources.proof_link(entry)}" if is_grave(entry) else ""
    return (
        f'<p class="legend">To check this yourself, run <code>repro verify {entry.id}</code>, '
        f"or read {sources.claim_link(entry)}{proof}.</p>\n"
    )


def conclusion(concluded: Conclusion, entries: Sequence[Entry]) -> str:
    """Whether it stands and why, with the claims that decide it folded beneath."""
    standing = standing_of(concluded, entries)
    shade = STANDING_COLOURS[standing]
    by_name = {entry.claim.name: entry for entry in entries}
    deciding = claim_list(by_name[name] for name in concluded.claims)
    return (
        f'<div class="conclusion {shade}" style="{markup.margin_line(shade)}">\n'
        f'<p style="margin:0"><strong>{escape(concluded.statement)}</strong></p>\n'
        f'<p style="margin:0">{markup.badge(standing, shade)} {escape(concluded.remark)}</p>\n'
        f"{markup.folded('The claims that decide this', deciding)}</div>\n"
    )


def claim_list(entries: Iterable[Entry]) -> str:
    """Each claim's verdict and statement. The site links them to the notebooks that show them."""
    items = "".join(
        f"<li>{markup.badge(entry.verdict, colour(entry))} "
        f'<span data-claim="{entry.id}">{escape(entry.claim.statement)}</span></li>\n'
        for entry in entries
    )
    return f'<ul class="claims">\n{items}</ul>\n' if items else ""


def counts(entries: Sequence[Entry]) -> str:
    """The verdicts, with the checks of printed arithmetic and our own findings counted apart."""
    several = len({entry.topic for entry in entries}) > 1
    kinds: dict[str, list[Entry]] = {
        "The papers' claims" if several else "The paper's claims": [],
        f"Checks of {'their' if several else 'its'} printed arithmetic": [],
        "Findings of our own": [],
    }
    for entry in entries:
        kind = 2 if entry.claim.own else int(entry.evidence == "arithmetic")
        list(kinds.values())[kind].append(entry)
    lines = []
    for words, chosen in kinds.items():
        found = [markup.badge(f"{n} {v}", v) for v, n in count_verdicts(chosen).items() if n]
        if found:
            lines.append(f"{words}: {' '.join(found)}")
    return f'<p class="counts">{"<br>".join(lines)}</p>\n'
