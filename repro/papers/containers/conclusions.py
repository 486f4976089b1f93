"""What the paper sets out to show."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "Planning for uncertainty beats a myopic plan, and by more on larger networks.",
        ("better-than-myopic", "saving-grows"),
        "It beats the myopic plan on every one of our synthetic networks. Whether the saving "
        "grows with size depends on the opening stocks and on the exact meaning of “myopic”, "
        "which the paper does not give.",
    ),
    Conclusion(
        "SPELL's plans are nearly optimal, and it works well whatever the distribution.",
        ("near-optimal", "near-posterior-bound", "any-distribution"),
        "SPELL works as well under all three distributions, and with a tuned curvature its plans "
        "are close to the best that we can find. The printed gaps themselves cannot be tested, "
        "because they depend on data and on a setting that the paper withholds.",
    ),
    Conclusion(
        "SPELL is faster than the L-shaped method, above all on large networks.",
        ("faster-than-l-shaped", "lead-grows", "quick-convergence", "ahead-in-many-dimensions"),
        "On the two larger networks SPELL is, by our estimate, much faster for the same samples, "
        "and it makes the cheaper plan in equal time. On the small one its lead depends on data "
        "that the paper withholds. A stronger L-shaped method than the paper's keeps up with it on "
        "the middle one.",
    ),
    Conclusion(
        "The projection step makes the plans cheaper.",
        ("projection-helps", "projection-gain"),
        "We can detect no gain on our networks, under any reading that we tried. On the "
        "small network we can rule out a gain of the printed size.",
    ),
    Conclusion(
        "SPELL is proved to converge to an optimal plan.",
        ("converges-to-optimum", "lemmas-1-and-3", "step-sizes"),
        "Two lemmas of the proof fail in an example with two ports. In the same example SPELL "
        "does not converge as the appendix describes it, although it does under one other reading "
        "of the projection step.",
    ),
]
