"""The claims of §3 and the appendix."""

import numpy as np

from repro.containers import instances
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.two_stage.separable import Parabolas
from repro.containers.two_stage.stages import Stages
from repro.ledger import Finding, Proof, Weight, always, claim, holds, published
from repro.papers.containers import one_variable, theory
from repro.papers.containers.experiments import CURVATURE
from repro.papers.containers.fits import BREAKPOINT_READING
from repro.papers.containers.one_variable import READINGS, best_shipment
from repro.papers.evidence import Evidence

# Containers.
_FRACTION_SEEN_FROM = 1e-4
_STEPS_TRIED = 5


@claim("Theorem 1", "With the paper's steps, SPELL converges to an optimum.")
def converges_to_optimum(_: Evidence) -> Finding:
    distances = np.array(
        [theory.final_distance(run) for run in theory.runs(BREAKPOINT_READING.use())]
    )
    stalled = min(map(theory.final_distance, theory.runs("above")))
    printed = published("containers", "text")["limit of the iterates"]
    note = (
        f"On the two-port problem, with δ = 2, the last tenth of {theory.ITERATIONS:,} iterates "
        "must round to the optimum. That needs Step 5 to give a breakpoint the slopes of both its "
        "sides, as assumption (A.6) suggests and the text leaves open. With the slope above it, "
        f"as in our solver, the projection never starts, and every run stays {stalled:g} "
        "container from the optimum. One example cannot prove a theorem."
    )
    return Finding([always(printed, distances < theory.NEAR, "runs")], note, "random")


@claim("Theorem 1, (A.5)", "Any steps between 0 and 1 whose squares have a finite sum will do.")
def step_sizes(_: Evidence) -> Finding:
    def step_size(k: int) -> float:
        return 0.01 / 2**k

    runs = [one_variable.run_spell(60, 0, reading, step_size=step_size) for reading in READINGS]
    farthest = max(step.x for steps in runs for step in steps)
    stays_away = farthest < best_shipment() - theory.NEAR
    proof = Proof(
        stays_away,
        "The steps 0.01/2ᵏ meet assumption (A.5), but add up to only 0.01. On the two-port "
        f"problem SPELL then never ships more than {farthest:.0f} containers, and the optimum is "
        f"{best_shipment()}. The steps must also have an infinite sum, which the proof needs "
        "after (A.30). Our copy has the sum of their squares there, which looks like a slip.",
        "None. The paper's own steps, 1/k, have an infinite sum.",
        Weight.NOTATION,
    )
    printed = published("containers", "text")["steps that suffice"]
    cell = holds(printed, f"it stops short, at {farthest:.0f} or less", not stays_away)
    return Finding([cell], "Tried under both readings of the slope at a breakpoint.", proof=proof)


@claim("Lemmas 1 and 3", "A small step changes the plan, and its estimated excess cost, little.")
def lemmas_1_and_3(_: Evidence) -> Finding:
    text, runs = published("containers", "text"), theory.runs("appendix")
    lemmas = {"Lemma 1": theory.lemma_1, "Lemma 3": theory.lemma_3}
    sides = {name: [each for run in runs for each in lemma(run)] for name, lemma in lemmas.items()}
    cells = [always(text[n], [each.holds for each in sides[n]], "passes it holds") for n in lemmas]
    proof = None
    if not any(cell.agrees for cell in cells):
        left, right, first, second = next(each for each in sides["Lemma 3"] if not each.holds)
        worst = max(sides["Lemma 1"], key=lambda each: each.left / each.right)
        proof = Proof(
            True,
            f"In the two-port problem, a pass begins at {first.x:.2f} with α = 1/"
            f"{1 / first.alpha:.0f} and g = {first.subgradient:g}, and the next begins at "
            f"{second.x:.2f}. Inequality (A.15) of Lemma 3 then says {left:.3f} ≤ {right:.3f}. In "
            f"inequality (A.4) of Lemma 1, with b = {theory.B:g}, the left side reaches "
            f"{worst.left / worst.right:.0f} times the right, at α = 1/{1 / worst.first.alpha:.0f}"
            ". A smaller b only puts that off: however small the step, the plan can move by a part "
            "of δ, so the left side shrinks like α and the right like α². The proofs of both "
            "lemmas take each iterate to minimise the approximation, as in inequality (A.3), and "
            "one that Step 6 has moved need not.",
            "The proof of Theorem 1 uses both lemmas, so it is incomplete. With steps that have "
            "an infinite sum, the theorem may still be true.",
            Weight.CONCLUSION,
        )
    note = (
        "Each is tried on the first iterates of consecutive passes, which is the case that the "
        f"proof of Theorem 1 uses, in {len(runs)} runs. A breakpoint has the slopes of both its "
        "sides, as the appendix needs."
    )
    return Finding(cells, note, proof=proof)


@claim("Proposition 1, Lemma 2", "The approximation is Q⁰ plus a bounded linear term.")
def linear_correction(_: Evidence) -> Finding:
    text = published("containers", "text")
    follows, bounded = zip(
        *(theory.tilt_checks(run[:400]) for run in theory.runs("above")), strict=True
    )
    cells = [
        always(text["Proposition 1"], follows, "runs"),
        always(text["Lemma 2"], bounded, "runs"),
    ]
    note = (
        "On the two-port problem we update every segment's slope by equation 20. The change from "
        "Q⁰ must be the weighted mean of equation 24, and within the bound of (A.14)."
    )
    return Finding(cells, note, "random")


def has_whole_flows(network: str, split: bool) -> bool:
    """Whether Step 4 gives whole containers, at the tilts of SPELL's first iterations."""
    stages = Stages(instances.synthetic(network, weeks=2), split)
    options = Options(iterations=_STEPS_TRIED, curvature=CURVATURE[network])
    (start,) = learn(stages, "mean-value", options)
    initial = Parabolas(stages, start.state, options.curvature, options.delta)
    tilts = (each.slope - initial.slope(each.state) for each in learn(stages, "spell-non", options))
    flows = np.array([initial.minimise(tilt) for tilt in tilts])
    return np.allclose(flows, np.rint(flows), rtol=0, atol=_FRACTION_SEEN_FROM)


@claim("§1.1, §3", "SPELL's approximate problem is a pure network flow.")
def pure_network(_: Evidence) -> Finding:
    printed, words = published("containers", "text")["structure"], ("fractional", "whole")
    found = {name: has_whole_flows(name, split=False) for name in ("P1", "P2")}
    cells = [holds(printed, f"{p}: {words[whole]} flows", whole) for p, whole in found.items()]
    note = (
        "With whole data, the simplex method gives a pure network whole flows, and we try that on "
        "equation 19. It holds with one size. Sizes that share a vessel's slots, as Table 1 has "
        "them, make a multicommodity flow. If each size has a fixed share of the slots instead, "
        f"P2's flows are {words[has_whole_flows('P2', split=True)]}. The authors may have meant "
        "that: our copy lacks their constraint 5."
    )
    return Finding(cells, note, "random")
