"""The default method, which is not in the paper: branch and cut on the reduced model.

The paper's model has a head, a temperature and a friction for every segment. But once the outlet
temperature u of a station is chosen, every temperature in the section behind it follows, and so
does Gᵣ(u), the head lost from the outlet to each point r. These losses are convex in u. So the
*reduced model* keeps only five variables a station, and asks that its pumps make up the losses:

    inlet head + x·H + v − next inlet head ≥ Gₙ(u),

with x fixed pumps of head H, a head v from the variable pumps, and n the last point. Two similar
constraints clear the peaks and the valleys. Each curve is replaced by its tangents, which are added
as the search finds that it needs them.

A short line is searched by one compiled tree. For a long one, and wherever the heat of friction
varies, dynamic programming finds good pumps, and their scheme is then proven block by block. With a
constant heat, whatever that leaves unproven goes to HiGHS's mixed-integer solver. With a variable
heat the line is cut again in other places, since a proof mostly stalls at one awkward joint.

Adding tangents within one tree follows Quesada and Grossmann (1992), "An LP/NLP based branch and
bound algorithm for convex MINLP optimization problems".
"""

from repro._support.clock import perf_counter
from repro.errors import TimeLimitError
from repro.pipeline.hydraulics.plant import BestSoFar, Plant
from repro.pipeline.ours.formulation import ReducedModel
from repro.pipeline.ours.windows import Window

MOST_SECTIONS_IN_A_TREE = 18
_GUESSING_SHARE = 0.7
_OTHER_BLOCK_LENGTHS = 7, 3  # In sections.


def solve_reduced(plant: Plant, deadline: float) -> BestSoFar:
    """The best scheme and bound that can be had before the `perf_counter` time ``deadline``."""
    model = ReducedModel(plant)
    found = BestSoFar(model.hottest)
    if model.count <= MOST_SECTIONS_IN_A_TREE and not plant.line.friction_heat_varies:
        values, _, bound = Window(model, 0, model.count).search(found, deadline)
        if values is not None:
            found.best, found.bound = model.setting(values), max(bound, 0.0)
    if not plant.is_proven(found):
        try:
            solve_long_line(model, found, deadline)
        except TimeLimitError:
            found.stopped = True
        found.stopped = (found.stopped or perf_counter() >= deadline) and not plant.is_proven(found)
    return found


def solve_long_line(model: ReducedModel, found: BestSoFar, deadline: float) -> None:
    """Find a good scheme by dynamic programming, and then prove it optimal or improve it.

    Args:
        model: The reduced model of the whole line.
        found: Holds the best scheme and bound so far, and receives better ones.
        deadline: The `perf_counter` time at which to stop.
    """
    # A short line need not wait for HiGHS to load.
    from repro.pipeline.ours.blocks import prove_by_blocks
    from repro.pipeline.ours.labels import good_pumps
    from repro.pipeline.ours.milp import prove_by_milp
    from repro.pipeline.ours.variable_heat import WarmedLine
    from repro.pipeline.ours.whole_line import WholeLine

    varies = model.plant.line.friction_heat_varies
    whole_line = (WarmedLine if varies else WholeLine)(model, found, deadline)
    relaxed = whole_line.relax()
    # The pumps become a scheme only by more linear programs, so time is kept for those.
    now = perf_counter()
    guess = good_pumps(model, relaxed, now + _GUESSING_SHARE * (deadline - now))
    whole_line.start_from(guess, relaxed)
    prove_by_blocks(whole_line)
    if not varies:
        prove_by_milp(whole_line)
        return
    for sections in _OTHER_BLOCK_LENGTHS:
        if not model.plant.is_proven(found):
            prove_by_blocks(whole_line, sections)
