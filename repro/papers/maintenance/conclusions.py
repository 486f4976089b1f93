"""What the thesis sets out to show."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "The improved search is faster than Huang and Yao's dynamic search.",
        ("faster-by-clock", "faster", "never-more-steps"),
        "With both searches as the text describes them, the improved search takes fewer steps and "
        "less time. Part of its lead comes from the better schedule that it starts from.",
    ),
    Conclusion(
        "Its schedules are as good as the dynamic search's, and on average better.",
        ("within-tolerance", "better-on-average", "never-worse", "positive-maxima"),
        "The gain in cost is real, but far smaller than the tolerance of either search.",
    ),
    Conclusion(
        "It searches a range that holds the optimum, and ends within its tolerance of the optimum.",
        ("lemma-1", "lemma-2", "lemma-3", "lemma-4", "lipschitz-constant", "epsilon-optimal"),
        "This holds for the method as written. It does not hold for the program that we infer from "
        "the printed results, whose slip in equation 19 can stop it at a dearer schedule.",
    ),
    Conclusion(
        "It reaches the optimum of the worked example in three steps.",
        ("optimum", "improved-search"),
        "From the printed start and range, we get the same steps. That start is slightly off, but "
        "the search also finds the optimum from the right one.",
    ),
    Conclusion(
        "On random fleets, the two searches take the steps and make the errors that Tables 3 and 4 "
        "print, and the share of time saved falls as fleets grow.",
        ("improved-steps", "dynamic-steps", "mean-errors", "saving-falls"),
        "Our means agree with the printed ones only if we depart from the text in four ways, one "
        "of which is a slip in equation 19 that we inferred from the worked example alone.",
    ),
]
