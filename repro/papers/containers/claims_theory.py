"""The claims of §3 and the appendix."""

import numpy as np
import pandas as pd

from repro.containers import instances
from repro.containers.methods.catalogue import learn
from repro.containers.methods.options import Options
from repro.containers.two_stage.separable import Parabolas
from repro.containers.two_stage.stages import Stages
from repro.ledger import Choice, Finding, Proof, Weight, always, claim, holds, published
from repro.papers.containers import one_variable, theory
from repro.papers.containers.experiments import CURVATURE
from repro.papers.containers.one_variable import best_shipment
from repro.papers.evidence import Evidence

# Containers.
_FRACTION_SEEN_FROM = 1e-4
_STEPS_TRIED = 5


@claim("Theorem 1", "With the paper's step sizes, SPELL's plans converge to an optimum.")
def converges_to_optimum(evidence: Evidence) -> Finding:
    results = evidence.full(theory.LIMIT)
    ends, printed = results["ends"], published("containers", "text")["limit of the iterates"]

    def is_near(form: str, variant: str) -> pd.Series:
        return ends.distance[(ends.form == form) & (ends.variant == variant)] < theory.NEAR

    choices = [
        Choice(variant.description, [always(printed, is_near("one variable", name), "runs")])
        for name, variant in theory.VARIANTS.items()
    ]
    held, redrawn = (is_near("network", name) for name in ("held", "redrawn"))
    note = (
        "We run SPELL on a problem of two ports whose optimum, 35 containers, lies between two "
        f"breakpoints. The last tenth of {results.settings['iterations']:,} plans must round to "
        "35. The outcome depends on two points that Figure 3 leaves open: which slope Step 5 gives "
        "a breakpoint, and whether Step 6 draws a new subgradient. The appendix says that the "
        "subgradient is held through a pass, and SPELL then cannot converge here, since every pass "
        "carries the plan in one direction until it leaves the optimum's segment. With a new "
        "subgradient at each projection it can, but the proof does not cover that reading. Those "
        "counts are for the problem written with one variable, which meets the theorem's "
        f"assumptions. Written as a network, with either slope, it passes in {held.sum()} of "
        f"{len(held)} runs with the subgradient held, and in {redrawn.sum()} with a new one."
    )
    question = (
        "Does Step 6 of Figure 3 draw a new scenario and subgradient, or keep that of Step 3 as "
        "the appendix says? And which slope does Step 5 take at a breakpoint?"
    )
    return Finding(choices[0].cells, note, "random", choices=choices, question=question)


@claim(
    "Theorem 1, (A.5)",
    "SPELL converges with any step sizes between 0 and 1 whose squares have a finite sum.",
)
def step_sizes(evidence: Evidence) -> Finding:
    def step_size(k: int) -> float:
        return 0.01 / 2**k

    runs = [
        one_variable.run_spell(60, evidence.seed, slope, 1.0, 2.0, step_size, is_held)
        for _, slope, is_held in theory.VARIANTS.values()
    ]
    farthest = max(step.x for steps in runs for step in steps)
    stays_away = farthest < best_shipment() - theory.NEAR
    proof = Proof(
        stays_away,
        "The steps 0.01/2ᵏ meet assumption (A.5), but they add up to only 0.01. On the two-port "
        f"problem SPELL then never ships more than {farthest:.0f} containers, while the optimum is "
        f"{best_shipment()}. The theorem also needs steps with an infinite sum. The proof uses "
        "that after (A.30), where our copy has the sum of their squares.",
        "Theorem 1 is false as stated, but one more assumption removes this counterexample. The "
        "paper's own steps, 1/k, meet that assumption.",
        Weight.NUMBER,
    )
    printed = published("containers", "text")["steps that suffice"]
    cell = holds(printed, f"it stops short, at {farthest:.0f} or less", not stays_away)
    note = "We run SPELL on the two-port problem, under each reading of Steps 5 and 6."
    return Finding([cell], note, proof=proof)


@claim(
    "Lemmas 1 and 3",
    "From one pass of SPELL to the next, a small step changes the plan and its estimated excess "
    "cost by no more than inequalities (A.4) and (A.15) allow.",
)
def lemmas_1_and_3(evidence: Evidence) -> Finding:
    text, lemmas = published("containers", "text"), (theory.lemma_1, theory.lemma_3)
    first, third = (
        {
            variant: [each for run in theory.short_runs(variant, evidence.seed) for each in of(run)]
            for variant in theory.VARIANTS
        }
        for of in lemmas
    )
    cells = []
    for name, sides in (("Lemma 1", first), ("Lemma 3", third)):
        fails = sum(not all(each.holds for each in own) for own in sides.values())
        cells.append(holds(text[name], f"it fails under {fails} of 3 readings", not fails))
    worst = max(first["held"], key=lambda each: each.left / each.right)
    proof = Proof(
        all(not all(each.holds for each in own) for own in first.values()),
        "In the two-port problem, with the subgradient held as the appendix has it, a pass begins "
        f"at {worst.first.x:.2f} containers with α = 1/{1 / worst.first.alpha:.0f} and g = "
        f"{worst.first.subgradient:g}, and the next begins at {worst.second.x:.2f}. With b = "
        f"{theory.B:g}, inequality (A.4) of Lemma 1 then says that {worst.left:.3f} ≤ "
        f"{worst.right:.3f}. However small the step, the plan can jump to the next breakpoint, so "
        "the left side shrinks like α and the right side like α². A smaller b only delays the "
        "failure. The proofs of both lemmas also take each plan to minimise the approximation, as "
        "in (A.3), which a plan that Step 6 has moved need not do.",
        "The proof of Theorem 1 uses both lemmas, so it is incomplete under every reading. The "
        "theorem may still be true if Step 6 draws a new subgradient.",
        Weight.CONCLUSION,
    )
    note = (
        "A pass is one update of the slopes, with the projections that follow it. We try both "
        "inequalities on the first plans of consecutive passes, which is the case that the proof "
        f"of Theorem 1 uses. Each reading of Steps 5 and 6 gets {theory.SEARCH_RUNS} runs of "
        f"{theory.SEARCH_ITERATIONS} iterations."
    )
    return Finding(cells, note, proof=proof)


@claim(
    "Proposition 1, Lemma 2",
    "SPELL's approximation is always the initial function Q⁰ plus a bounded linear term.",
)
def linear_correction(evidence: Evidence) -> Finding:
    text = published("containers", "text")
    runs = [run for name in theory.VARIANTS for run in theory.short_runs(name, evidence.seed)]
    follows, bounded = zip(*map(theory.tilt_checks, runs), strict=True)
    cells = [
        always(text["Proposition 1"], follows, "runs"),
        always(text["Lemma 2"], bounded, "runs"),
    ]
    note = (
        "SPELL updates its slopes by equation 20. On the two-port problem we work out the weighted "
        "mean of equation 24 separately, from the subgradients that it met. After every update, "
        "the change from Q⁰ must equal that mean, and lie within the bound (A.14)."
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


@claim("§1.1, §3", "The problem that SPELL solves in each iteration is a pure network flow.")
def pure_network(_: Evidence) -> Finding:
    printed, words = published("containers", "text")["structure"], ("fractional", "whole")
    readings = {"sizes that share a vessel's slots": False, "fixed slots for each size": True}
    choices = []
    for description, split in readings.items():
        found = {name: has_whole_flows(name, split) for name in ("P1", "P2")}
        cells = [holds(printed, f"{p}: {words[whole]} flows", whole) for p, whole in found.items()]
        choices.append(Choice(description, cells))
    note = (
        "A pure network with whole data has a whole optimal flow, which the simplex method finds. "
        "So we look for fractions in the solutions of Step 4. With one container size, as on P1, "
        "there are none. Sizes that share a vessel's slots, as Table 1 suggests, form a "
        "multicommodity flow, and on P2 fractions appear. They vanish if each size has its own "
        "slots. Constraint 5 would decide which was meant, but it is missing from our copy."
    )
    question = (
        "Does constraint 5 add up the slots that all container sizes take? If so, how was the "
        "problem with several sizes solved as a pure network flow?"
    )
    return Finding(choices[0].cells, note, "random", choices=choices, question=question)
