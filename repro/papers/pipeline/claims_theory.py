"""The paper's theory and Example 1, tried on lines of our own."""

from fractions import Fraction

import numpy as np
import pandas as pd

from repro import pipeline
from repro.ledger import Finding, Proof, Weight, always, claim, holds, untested
from repro.papers.evidence import Evidence
from repro.papers.pipeline.experiments import AGREEMENT, LEMMAS, LIFTS, TABLE_6
from repro.papers.pipeline.peer_trials import SAME_COST
from repro.papers.pipeline.printed import stated
from repro.papers.pipeline.qt_line import with_stations
from repro.papers.pipeline.theory import (
    JUST_HOTTER_C,
    cooling_steps,
    descent,
    profile_at,
    try_reduction,
)
from repro.pipeline.conditions import HEAD_TOLERANCE_M
from repro.solution import OPTIMALITY_GAP

_HOTTER_C = np.array([0.01, 0.1, 1, 10])
_REDUCTIONS = 10


@claim(
    "Example 1, Figure 3",
    "The oil is cooled until its heads touch both limits, and no hotter oil can run.",
)
def example_1(_: Evidence) -> Finding:
    line = descent()
    final = cooling_steps(line)[-1].outlet_temp
    profile = profile_at(line, final)
    margins = (
        (profile.head_m - profile.min_head_m).min(),
        (profile.max_head_m - profile.head_m).min(),
    )
    hotter = [profile_at(line, temperature) for temperature in final + _HOTTER_C]
    misses = [(each.min_head_m - each.head_m).max() for each in hotter]
    cells = [
        holds(
            stated("Example 1: the final heads"),
            f"{margins[0]:z.3f} m and {margins[1]:z.3f} m from them",
            np.abs(margins).max() <= HEAD_TOLERANCE_M,
        ),
        holds(
            stated("Example 1: any hotter oil"),
            f"{_HOTTER_C[0]:g} °C more misses a limit by {misses[0]:.3f} m",
            min(misses) > HEAD_TOLERANCE_M,
        ),
    ]
    note = (
        "The data of the example are not printed, so we run Algorithm 2 on a steep descent of our "
        "own. A simulator that shares no code with the algorithm then finds the heads at the final "
        "temperature, and at four hotter ones."
    )
    return Finding(cells, note, "random", given=[stated("Example 1: starting temperature (°C)")])


@claim("Example 1", "The procedure of the example ends at 40 °C.")
def example_1_temperature(_: Evidence) -> Finding:
    printed = stated("Example 1: final temperature (°C)")
    cells = untested([printed], [f"{cooling_steps(descent())[-1].outlet_temp:.1f}, on our data"])
    return Finding(
        cells,
        "The final temperature depends on the pipe and the ground between the two stations. The "
        "paper gives no numbers for them, so ours cannot be expected to match.",
        question="Is Figure 3 a sketch, or was it computed? If it was, from which pipe and oil?",
    )


@claim(
    "Theorem 4",
    "After Algorithm 2, with the ψ of equation (22) corrected, the hottest scheme is feasible, and "
    "no scheme has been lost.",
)
def preprocessing(evidence: Evidence) -> Finding:
    lines = evidence[LIFTS]["lines"]
    region = holds(
        stated("Theorem 4: the feasible region"),
        f"{lines.caps_too_low.sum()} of {lines.caps.sum()} lowered limits can be exceeded",
        lines.caps.any() and not lines.caps_too_low.any(),
    )
    note = (
        "We search small random lines with deep valleys for a counterexample. A simulator runs the "
        "hottest scheme that Algorithm 2 leaves. And wherever the algorithm has lowered the limit "
        "on an outlet temperature, a separate solver looks for a scheme just above the new limit."
    )
    return Finding(
        [
            always(
                stated("Theorem 4: the hottest scheme"),
                lines.hottest_runs,
                "lines",
            ),
            region,
        ],
        note,
        "random",
    )


@claim(
    "Lemma 2, Theorem 1, Proposition 2",
    "A solution of the convex relaxation can be turned into a scheme that keeps every limit.",
)
def lifts(evidence: Evidence) -> Finding:
    lines = evidence[LIFTS]["lines"]
    cells = [
        # If no relaxed solution broke a limit, the lift would not have been tested.
        always(
            stated("Lemma 2 and Theorem 1"),
            lines.restored_runs & bool(lines.needed_lift.any()),
            "lines",
        ),
        always(stated("Proposition 2"), lines.rounded_runs, "lines"),
    ]
    note = (
        "On small random lines with deep valleys, we reward the relaxation for claiming more "
        "friction than the oil has. We then apply Lemma 2 and Proposition 2, and simulate the "
        f"result of each. On {lines.needed_lift.sum()} lines the relaxed solution breaks a limit "
        "until Lemma 2 is applied. That step changes only the regulators, which cost nothing, so "
        "the two relaxations have the same optimum."
    )
    return Finding(cells, note, "random")


@claim("Theorems 2 and 3", "Algorithm 1 ends, and its answer is the global optimum.")
def global_optimum(evidence: Evidence) -> Finding:
    runs = evidence[AGREEMENT]["runs"].set_index(["batch", "line"])
    runs = runs[runs.method.isin([*TABLE_6, "scip"])]
    peer = runs[runs.method == "scip"].reindex(runs.index)
    close = (runs.cost - peer.cost).abs() <= SAME_COST * peer.cost
    lines = (close & runs.checked & (runs.feasible == peer.feasible)).groupby(["batch", "line"])
    feasible = peer.feasible.groupby(["batch", "line"]).all()
    # The theorem supposes a feasible line, but a method that solves another is wrong too.
    outcomes = lines.all()[feasible] & bool(lines.all()[~feasible].all())
    note = (
        "We run Algorithm 1 with each of its three routines on small random lines, and give the "
        "original non-convex model to the global solver SCIP. Each routine must match SCIP's cost "
        f"to a relative {SAME_COST:g}, end with a bound that proves it, and pass the simulator. "
        f"Each must also refuse the other {(~feasible).sum()} lines, which are infeasible. We "
        "depart from the paper in keeping the simplex basis, and in solving the last relaxation "
        "more accurately so that its scheme can be simulated."
    )
    return Finding([always(stated("Theorem 3"), outcomes, "lines")], note, "random")


@claim(
    "Lemmas 1, 3, 4 and 5",
    "Hotter oil stays hotter. With ψ corrected, and a friction that falls strictly, a descent that "
    "is too steep for the hottest oil allowed limits the outlet temperature through equation (22), "
    "and a climb that is too steep for that oil makes the line infeasible.",
)
def lemmas(evidence: Evidence) -> Finding:
    lines = evidence[LEMMAS]["lines"].assign(lemma_1_applies=True)
    cells = [
        always(
            stated(f"Lemma {n}"), lines[f"lemma_{n}_holds"][lines[f"lemma_{n}_applies"]], "lines"
        )
        for n in (1, 3, 4, 5)
    ]
    note = (
        "We search random sections that meet each lemma's premise for a counterexample, with the "
        "constant ψ of equation (22) corrected. For Lemma 3, a simulator runs oil that is "
        f"{JUST_HOTTER_C:g} °C above the lemma's limit. We read Lemma 3 with friction that falls "
        "strictly, and take the û of Lemma 4 as the hottest temperature allowed. That is how "
        "Algorithm 2 uses them."
    )
    return Finding(cells, note, "random")


@claim(
    "Lemma 3",
    "If friction is convex and never rises with the temperature, no oil can run that is hotter "
    "than a root of equation (22).",
)
def lemma_3_premise(_: Evidence) -> Finding:
    low, high, coldest, hottest = (
        Fraction(stated(f"{end} {quantity}").text)
        for quantity in ("head (m)", "temperature (°C)")
        for end in ("lowest", "highest")
    )
    fall, friction, root, hotter = 800, Fraction("87.2"), 40, 45
    arrival = low + fall - friction  # at either temperature
    both_run = arrival == high and coldest <= root < hotter <= hottest
    found = f"{root} °C is a root, and {hotter} °C can run"
    return Finding(
        [holds(stated("Lemma 3 under Assumption 2"), found, not both_run)],
        "The lemma supposes Assumption 2, under which friction need not fall strictly. Its proof "
        "infers that the oil is no hotter from the head being no higher, which needs a strict "
        "fall. We work out a counterexample of one segment in exact arithmetic.",
        proof=Proof(
            both_run,
            f"Take one insulated segment that descends by {fall} m, with the limits of §5 and a "
            f"friction of {float(friction):g} m at every temperature. Oil that leaves at the "
            f"lowest head arrives at exactly the highest. So {root} °C solves equation (22), and "
            f"yet oil at {hotter} °C keeps every limit.",
            "The lemma is false as stated, and true under Assumption 3, where friction falls "
            "strictly. Algorithm 2 makes that assumption, so no result of the paper changes.",
            Weight.NUMBER,
        ),
    )


@claim(
    "Lemma 4",
    "If any temperature û at all is too hot for a descent, equation (22) lowers the limit on the "
    "outlet temperature.",
)
def lemma_4_premise(_: Evidence) -> Finding:
    steps = cooling_steps(descent())
    too_hot, cap = steps[0].outlet_temp, steps[-1].outlet_temp
    limit = np.floor(cap) - 1
    line = with_stations(descent(), max_outlet_temp_c=limit)
    feasible = bool(pipeline.check(line, pipeline.solve(line)))
    return Finding(
        [holds(stated("Lemma 4 for any û"), f"raises {limit:g} °C to {cap:.2f}", cap < limit)],
        "As stated, the lemma puts no limit on the temperature û. Its proof needs û to be a "
        "temperature that the line allows.",
        proof=Proof(
            feasible and too_hot > cap > limit,
            "Take the descent that we use for Example 1, with a highest outlet temperature of "
            f"{limit:g} °C. That line is feasible, and û = {too_hot:g} °C meets the premise. "
            f"Equation (22) then gives {cap:.2f} °C, but the lemma says that its result is below "
            f"{limit:g} °C.",
            "The lemma is false as stated, and true once û is at most the hottest temperature "
            "allowed. Algorithm 2 uses it only there, so no result of the paper changes.",
            Weight.NUMBER,
        ),
    )


@claim(
    "Proposition 1",
    "The line that is built in the proof of NP-hardness has the optimum of problem (24).",
)
def hardness(evidence: Evidence) -> Finding:
    seeds = _REDUCTIONS * (evidence.seed % 2**32) + np.arange(_REDUCTIONS)
    optima = pd.DataFrame(list(map(try_reduction, seeds.tolist())))
    as_printed, reverse = (
        np.isclose(optima[name], optima.problem_24, rtol=OPTIMALITY_GAP)
        for name in ("as_printed", "reversed")
    )
    free = (optima.as_printed == 0) & (optima.problem_24 > 0)
    return Finding(
        [always(stated("Proposition 1: the line of the proof"), as_printed, "lines")],
        "No computation can check that a problem is NP-hard, but one can check the construction in "
        "the proof. We draw small instances of problem (24), solve each by listing every choice of "
        "pumps, and solve the line that the proof builds for it.",
        "random",
        Proof(
            bool(free.all()),
            "The proof makes the head at the first station exceed that at the last by V metres. "
            f"The oil then needs no pump, and all {free.sum()} lines cost nothing to run, while "
            "problem (24) asks for V metres of pumping. With the two heads exchanged, "
            f"{reverse.sum()} of the lines have the optimum of (24).",
            "The construction fails as printed, and works once that sign is changed, so the "
            "proposition stands. The proof also says that it reduces the pipeline problem to the "
            "cutting stock problem, though it rightly does the opposite.",
            Weight.NUMBER,
        ),
    )
