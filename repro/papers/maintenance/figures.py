"""The thesis's figures and our own, with their captions."""

from matplotlib.figure import Figure

from repro import maintenance
from repro.papers.evidence import Evidence
from repro.papers.exhibits import Illustration
from repro.papers.maintenance import figures_example, figures_random, figures_situations
from repro.papers.maintenance.comparison import DYNAMIC, IMPROVED
from repro.papers.maintenance.example import five_groups, search_as_printed
from repro.papers.maintenance.experiments import FITTED, FITTED_START, rows_of_reading
from repro.papers.maintenance.fits import FROM_LOWER_END


def _searches(_: Evidence) -> Figure:
    searches = {
        "improved": search_as_printed(IMPROVED),
        "dynamic": search_as_printed(DYNAMIC, FROM_LOWER_END.use()),
    }
    return figures_example.draw_searches(five_groups(), searches)


def _steps(evidence: Evidence) -> Figure:
    return figures_random.draw_steps(
        rows_of_reading(evidence, FITTED_START), rows_of_reading(evidence, FITTED)
    )


# The caption and the description of each figure that is drawn from one search on a random fleet.
_SITUATIONS = {
    4: (
        "The cost rises at the lower end of the range. The minimum of that piece lies behind the "
        "search, so it takes Evtushenko's steps (blue arrows).",
        "Three short steps climb a rising curve.",
    ),
    5: (
        "The normal case. Each jump (red arrow) goes to the minimum of the piece from which it "
        "starts (dashed), and lands on the cost curve at or below that minimum.",
        "Two jumps descend a falling curve, each to the lowest point of a dashed curve.",
    ),
    6: (
        "The thesis sketches a jump that changes several multipliers and lands on a rising slope, "
        "so that the search goes back. That cannot happen. This is the nearest real case: the "
        "first jump (red arrow) changes several multipliers, and the next two still go forward.",
        "Three jumps in a row, all to the right and all downhill.",
    ),
    7: (
        "The thesis sketches a jump that passes a local minimum unnoticed. No jump can, but one of "
        "Evtushenko's steps (blue arrow) can, as here. The step is short enough that the minimum "
        "it misses is not better than the best schedule so far by more than ε.",
        "A step passes over a dip and a crest, and the curve falls at both of its ends.",
    ),
    8: (
        "The thesis sketches a backward search that finds one local minimum and misses another. "
        "No search ever goes back. This is the nearest real case: a jump (red arrow) changes "
        "several multipliers, and the next ends on the first local minimum that lies ahead.",
        "Two jumps descend to the bottom of a valley, and pass no other.",
    ),
    9: (
        "After a local minimum the search takes one step (blue arrow). Usually the cost has risen. "
        "If a junction point is very near, the cost can already have fallen again.",
        "Two panels. In the first a step climbs out of a valley. In the second it crosses a crest "
        "and ends lower than it began.",
    ),
    10: (
        "The cost is falling, but Evtushenko's step (blue arrow) reaches further than the jump "
        "would, so the search takes the step.",
        "A step passes the point at which a jump would have landed.",
    ),
    11: (
        "The cost is falling, and the jump (red arrow) reaches further than Evtushenko's step "
        "would, so the search jumps. This is where it gains on the dynamic search.",
        "A jump goes well beyond the point at which a step would have landed.",
    ),
    13: (
        "A step (blue arrow) crosses a local minimum. The search need not go back for it, because "
        "the length of a step already guarantees the tolerance.",
        "A step goes from the falling side of a valley to its rising side.",
    ),
}


def _situation(number: int) -> Illustration:
    caption, alt = _SITUATIONS[number]
    return Illustration(
        f"figure-{number}",
        lambda _: figures_situations.draw_situation(number),
        f"Figure {number}, from a search on a random fleet. {caption}",
        alt,
    )


ILLUSTRATIONS = [
    Illustration(
        "schedule",
        lambda _: maintenance.plot(five_groups(), maintenance.solve(five_groups())),
        "The cheapest schedule for the thesis's example of five groups: when each group comes in, "
        "how many vehicles arrive in each period, and what any other basic period would cost.",
        "Group 3 comes in every second period and the others every period. Below, a scalloped "
        "cost curve has several local minima, of which the schedule is the lowest.",
    ),
    Illustration(
        "figure-1",
        lambda _: figures_example.draw_multipliers(five_groups(), group=3),
        "Figure 1, for one group of the example. Each dashed curve is the group's cost with one "
        "multiplier k. The solid curve is the least of them, and has a kink at each junction "
        "point, where the best multiplier changes.",
        "Five U-shaped curves with the same minimum. Their lower envelope has a kink wherever two "
        "of them meet.",
    ),
    Illustration(
        "figure-2",
        lambda _: figures_example.draw_range(five_groups()),
        "Figure 2, for the example. The relaxation h lies below the cost curve. So a schedule "
        "cheaper than the first one, which costs v(FP), can exist only in the shaded range, where "
        "h is below v(FP).",
        "A smooth convex curve lies below the cost curve. A level line cuts it twice, and the "
        "search range runs between the crossings. The common cycle lies just inside its upper end.",
    ),
    Illustration(
        "figure-3",
        lambda _: figures_example.draw_saw_tooth(five_groups(), gap=0.004),
        "Figure 3, for the example. The cost curve is a Lipschitz function: its slope is limited. "
        "Each period that Evtushenko's search tries therefore bounds the cost of its neighbours "
        "from below. The tolerance is larger here than the thesis's, so that the teeth show.",
        "Points on the cost curve, each the tip of a tooth. The teeth are narrow near the minimum "
        "and wide where the cost is high.",
    ),
    *map(_situation, _SITUATIONS),
    Illustration(
        "figure-12",
        lambda _: figures_situations.draw_landings(),
        "Figure 12. The thesis sketches a jump that lands on a rising slope, from which the search "
        "must go back. In its place we show the slope at both ends of every jump, on random fleets "
        "with a set-up cost of 10. Jumps land on a falling slope, or exactly on a local minimum.",
        "Two cumulative distributions of the slope. Both reach 100% at a slope of zero, and "
        "neither enters the shaded region of rising slopes.",
    ),
    Illustration(
        "figure-14",
        lambda _: figures_situations.draw_flow_chart(),
        "Figure 14. How the improved search chooses its next move from the period T, drawn from "
        "Steps 8 and 9 of the thesis's algorithm. Ť is the minimum of the piece on which T lies.",
        "A flow chart. On a falling slope the search takes the longer of the jump and the step. On "
        "a rising slope it steps, unless a jump led there, which never happens.",
        data=lambda _: figures_situations.flow_chart(),
    ),
    Illustration(
        "figure-15",
        _searches,
        "Figure 15. The cost curve of the example, with the periods that each search tries from "
        "the printed start and range. The dynamic search begins with v(FP) as its best cost, which "
        "is a fitted reading.",
        "The improved search reaches the minimum in two jumps, where the dynamic search creeps "
        "down to it. Both then climb out in many short steps.",
    ),
    Illustration(
        "figures-4-to-13",
        lambda _: figures_random.draw_situations(setup=10, seed=0),
        "Figures 4, 5, 9, 10, 11 and 13 side by side, from searches on random fleets.",
        "Seven close-ups of cost curves, with arrows for the steps and jumps of the search.",
    ),
    Illustration(
        "targets",
        lambda _: figures_example.draw_targets(five_groups(), 4.0, 17.0),
        "Where a jump from each period would land, in the example. The staircase never falls, so a "
        "jump cannot pass a local minimum, where the staircase meets the diagonal.",
        "A rising staircase winds about the diagonal, and meets it at each local minimum.",
    ),
    Illustration(
        "steps",
        _steps,
        "The printed mean steps of Tables 3 and 4, and ours on 20,000 fleets a setting, with "
        "equation 19 as printed (dotted) and with the slip (solid). Both of ours use the other "
        "three fitted readings.",
        "Six panels, one for each number of groups. With the slip, our lines pass through every "
        "printed point. Without it, those of the dynamic search fall ever further below them as "
        "the set-up cost grows.",
    ),
    Illustration(
        "maxima",
        figures_random.maxima,
        "Each negative entry in the column of maximum errors, against the most negative error that "
        "we find in a sample of 1,000 fleets, averaged over twenty samples.",
        "The points lie along the line of equality, but for one that is ten times off.",
    ),
    Illustration(
        "effort",
        figures_random.effort,
        "The mean steps of five of the methods on the random fleets, and how often each misses the "
        "exact optimum, by however little. In the right panel, both junction searches lie on the "
        "zero line.",
        "The junction search takes far fewer steps than the Lipschitz searches and never misses. "
        "The dynamic search nearly always misses a little, and the heuristic often does.",
    ),
]
