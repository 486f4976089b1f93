"""What the paper sets out to show."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "Planning for uncertainty beats a myopic plan, and by more on larger networks.",
        ("better-than-myopic", "saving-grows"),
        "It does on every synthetic network. Whether the saving grows with size depends on what "
        "“myopic” means.",
    ),
    Conclusion(
        "SPELL's plans are nearly optimal, whatever the distribution.",
        ("near-best-plan", "near-optimal", "any-distribution", "near-posterior-bound"),
        "They are close to the best plans that we can make. On our data, no plan comes as close "
        "to the posterior bound as the paper's do.",
    ),
    Conclusion(
        "SPELL is faster than the L-shaped method, above all on large networks.",
        ("faster-than-l-shaped", "lead-grows", "quick-convergence", "ahead-in-many-dimensions"),
        "It is, for the same samples. In equal time it makes the cheaper plans on P2 and P3, but "
        "not on P1, and a stronger form of the L-shaped method keeps up with it on P2.",
    ),
    Conclusion(
        "The projection step makes the plans cheaper.",
        ("projection-helps", "projection-gain"),
        "On our networks and at our settings we find no gain, and on P1 we can rule out one of the "
        "printed size. On the reading under which SPELL converges, it makes the plans dearer.",
    ),
    Conclusion(
        "SPELL is proved to converge to an optimal plan.",
        ("converges-to-optimum", "lemmas-1-and-3", "step-sizes", "linear-correction"),
        "It converges in our example, on one reading of the text. Two lemmas of the proof fail "
        "in the same example.",
    ),
]
