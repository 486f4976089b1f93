"""What the paper sets out to show, and the claims that decide it."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "Two ordinary min-cost flows bound the optimal cost from above and from below, and they "
        "meet as the intervals of time shrink.",
        ("bounds", "convergence", "alpha-formulas", "optima", "table-1-uniform", "table-2-uniform"),
        "The printed bounds of Uniform Discretization come out to the last digit on both examples "
        "whose data are complete, and we found no counterexample on random networks.",
    ),
    Conclusion(
        "The two bounds hold even when transit times change over time.",
        ("bounds", "valid-partitions"),
        "They hold once the definition of a valid partition is strengthened a little. Under the "
        "printed definition, a network of one arc refutes the upper bound.",
    ),
    Conclusion(
        "The Descent Algorithm improves its flow at every iteration, but that flow gathers far "
        "more breakpoints than it needs.",
        ("descent", "patching", "patched-flows", "best-patch", "descent-flow-breakpoints"),
        "The cost does fall at every iteration, once one inequality is turned round, and the "
        "partition of time does multiply. The flow itself stays simple in our runs. Its "
        "breakpoints multiply only if rounding errors are counted as changes of rate.",
    ),
    Conclusion(
        "Removing the breakpoints that a flow does not use gives the same bounds from far fewer "
        "intervals.",
        (
            "fewest-breakpoints",
            *(f"table-{number}-removal" for number in (1, 2, 3)),
            "removal-counts",
            "removal-counts-fitted",
        ),
        "It does so on all three examples. We had to fit one missing cost in the third, and the "
        "parameter that decides how often breakpoints are removed.",
    ),
    Conclusion(
        "Purification turns any feasible flow into an extreme point that costs no more.",
        (
            "purification",
            "purification-formula",
            "extreme-points",
            "purification-steps",
            "purification-end",
        ),
        "With one term dropped from its formula, it did so for every flow that we tried. It also "
        "finds the very steps of the paper's worked example.",
    ),
]
