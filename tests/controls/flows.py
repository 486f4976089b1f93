"""A plausible wrong computation for each agreeing claim of the flows paper."""

import numpy as np

from repro import flows
from repro.flows.discretisation import bounds
from repro.flows.discretisation.flow import Flow
from repro.flows.instances import example
from repro.flows.published import bi_augmenting, descent, purification
from repro.papers.flows import fits, runs, worked
from repro.papers.flows.experiments import OPTIMA, PURIFIED, RANDOM, TABLES, THEORY


def _widen(trial, arc):
    def widened(number):
        network = example(number)
        arcs = network.arcs[(network.arcs["from"] == arc[0]) & (network.arcs["to"] == arc[1])]
        return runs.with_arc(network, arc, capacity=1.02 * arcs["capacity"][0])

    for module in (fits, worked):
        trial.patch.setattr(module, "example", widened)


def wider_arc(number, arc, *experiments):
    def control(trial):
        """One arc's capacity is 2% too high."""
        _widen(trial, arc)
        for experiment in experiments:
            trial.rerun(experiment, example=number)

    return control


def classes_by_transit(trial):
    """ADR halves only the classes that transit links, and not every interval."""
    algorithm = runs.adaptive_discretisation
    trial.patch.setattr(
        runs, "adaptive_discretisation", lambda *a, **k: algorithm(*a, **k | {"one_class": False})
    )


def no_removal(trial):
    """ADR never removes a breakpoint."""
    trial.patch.setattr(Flow, "redundant", property(lambda flow: flow.partition.inner & False))


def longer_steps(trial):
    """Each of Descent's steps is 2% too long."""
    of = runs.Cut.of
    trial.patch.setattr(runs.Cut, "of", lambda c, p: of(c._replace(epsilon=1.02 * c.epsilon), p))


def rates_to_one_digit(trial):
    """Two rates count as the same if they are within a half of each other."""
    trial.patch.setattr("repro.flows.discretisation.flow.SAME_RATE", 0.5)
    trial.rerun(TABLES, example="3.3")


def ap_charged_inside(experiment, share):
    def control(trial):
        """AP(P) charges each half the cost a little way inside the interval, not at its end."""

        def network(partition):
            first, slope = partition.cost[:2]
            ends = np.stack([first + share * slope, first + (1 - share) * slope], axis=2)
            return bounds.expand(partition.halved, ends.reshape(len(first), -1))

        trial.patch.setattr(bounds, "ap_network", network)
        for instance in range(3):
            trial.rerun(experiment, instance=instance)

    return control


def printed_epsilon(trial):
    """Descent takes ε from equation (22) as printed, with its inequality the wrong way."""
    trial.patch.setattr(
        descent,
        "best_epsilon",
        lambda delta, alpha: -delta / (2 * alpha) if alpha > 0 and delta < -2 * alpha else 1.0,
    )
    for instance in range(6):
        trial.rerun(RANDOM, instance=instance)


def short_steps(trial):
    """Descent takes a tenth of the best step."""
    best = descent.best_epsilon
    trial.patch.setattr(descent, "best_epsilon", lambda delta, alpha: best(delta, alpha) / 10)
    trial.patch.setattr("repro.flows.discretisation.refinement.MOST_COPIES", 200_000)
    trial.rerun(THEORY, instance=0)


def longer_patch(trial):
    """The patch is 2% longer than ε says."""
    patched = worked.Patch.patched
    trial.patch.setattr(worked.Patch, "patched", lambda p, epsilon: patched(p, 1.02 * epsilon))


def longer_patch_on_a_random_network(trial):
    """The patch is 2% longer than ε says."""
    longer_patch(trial)
    trial.rerun(THEORY, instance=0)


def stops_early(trial):
    """The flow that is taken for an optimum is that of the first iteration."""
    solve = flows.solve
    trial.patch.setattr(flows, "solve", lambda *a, **k: solve(*a, **{"iterations": 1} | k))
    for instance in range(3):
        trial.rerun(THEORY, instance=instance)


def cycles_only(trial):
    """Arc-paths are overlooked, and only arc-cycles count against an extreme point."""
    is_open = bi_augmenting.FoldedGroup.open
    trial.patch.setattr(bi_augmenting.FoldedGroup, "open", lambda *given: is_open(*given) & False)
    trial.rerun(THEORY, instance=0)


def dearer_direction(trial):
    """Purification augments in the direction in which it finds a chain, whatever that costs."""
    trial.patch.setattr(bi_augmenting.PathOrCycle, "reversed", lambda chain: chain)
    for instance in range(6):
        trial.rerun(RANDOM, instance=instance)


def pruning_only(trial):
    """Descent drops its unused breakpoints, and does not purify."""
    trial.patch.setattr(
        descent,
        "purified",
        lambda flow, *_: purification.Purified(flow.joined(flow.redundant), [], True),
    )
    trial.rerun(PURIFIED)


CONTROLS = {
    "table-1-uniform": wider_arc("3.1", ("1", "2"), TABLES),
    "table-1-removal": wider_arc("3.1", ("1", "2"), TABLES),
    "table-2-uniform": wider_arc("3.2", ("1", "2"), TABLES),
    "table-2-removal": wider_arc("3.2", ("1", "2"), TABLES),
    "table-3-uniform": wider_arc("3.3", ("8", "11"), TABLES),
    "table-3-removal": wider_arc("3.3", ("8", "11"), TABLES),
    "removal-counts": classes_by_transit,
    "removal-counts-fitted": classes_by_transit,
    "pieces-fitted": rates_to_one_digit,
    "fewest-breakpoints": no_removal,
    "descent-rows": longer_steps,
    "descent-rows-fitted": longer_steps,
    "breakpoints-3-1": wider_arc("3.1", ("1", "2"), OPTIMA),
    "purification-start": wider_arc("3.1", ("1", "2")),
    "purification-steps": wider_arc("3.1", ("1", "2")),
    "purification-end": wider_arc("3.1", ("1", "2"), OPTIMA),
    "bounds": ap_charged_inside(RANDOM, 0.05),
    "alpha-formulas": ap_charged_inside(THEORY, 0.05),
    "convergence": short_steps,
    "optima": stops_early,
    "patching": longer_patch,
    "patched-flows": longer_patch_on_a_random_network,
    "descent": printed_epsilon,
    "purification": dearer_direction,
    "extreme-points": cycles_only,
    "purified-descent": pruning_only,
}
