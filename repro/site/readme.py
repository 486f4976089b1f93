"""The README's tables, from the expected verdicts and the recorded benchmarks."""

import re
from collections import Counter

from repro._support.topics import TOPICS
from repro.ledger import Verdict, standing
from repro.ledger.entries import read_expectations
from repro.papers.paper import load_paper
from repro.site import markdown
from repro.site.benchmark_parts import headlines_of
from repro.site.benchmark_tables import capitalised


def _conclusions() -> str:
    rows = []
    for paper in map(load_paper, TOPICS):
        expected = read_expectations(paper.topic)["quick"]
        rows.append((f"**[{paper.title}](notebooks/{paper.topic}.ipynb)**, {paper.authors}", ""))
        for conclusion in paper.conclusions:
            deciding = (expected[name] for name in conclusion.claims)
            found = standing((claim["verdict"], claim.get("weight")) for claim in deciding)
            rows.append((conclusion.statement, f"**{found.capitalize()}.** {conclusion.remark}"))
    return markdown.table(("The paper concludes", "Our finding"), rows)


def _scoreboard() -> str:
    rows = []
    for paper in map(load_paper, TOPICS):
        claims = read_expectations(paper.topic)["quick"].values()
        counts = Counter((c["verdict"], c.get("evidence") == "arithmetic") for c in claims)
        texts = (f"{counts[v, False]} + {counts[v, True]}".removesuffix(" + 0") for v in Verdict)
        rows.append((paper.title, *texts))
    return markdown.table(("Paper", *Verdict), rows, right=range(1, len(Verdict) + 1))


def _headlines() -> str:
    rows = []
    for topic in TOPICS:
        for position, (peer, paper) in enumerate(headlines_of(topic)):
            solver = "" if position else f"`repro.{topic}`"
            problem, compared = capitalised(peer.problem), capitalised(peer.baseline)
            rows.append((solver, problem, compared, peer.text, paper.text))
    header = ("Solver", "Problem", "Peer", "Speed-up over the peer", "Over the paper's method")
    return markdown.table(header, rows, right=[3, 4])


def renewed(readme: str) -> str:
    """The text, with each table rewritten below the comment that names it."""
    tables = {"conclusions": _conclusions, "scoreboard": _scoreboard, "headlines": _headlines}
    for name, table in tables.items():
        before, after = re.split(rf"<!-- generated: {name} -->\n(?:\|.*\n)*", readme)
        readme = f"{before}<!-- generated: {name} -->\n{table()}\n{after}"
    return readme
