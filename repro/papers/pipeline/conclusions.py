"""The paper's main conclusions, and the claims that decide each."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "Once the outlet temperatures are suitably limited, a convex relaxation loses nothing, and "
        "branch and bound finds the global optimum.",
        (
            "example-1",
            "lemmas",
            "preprocessing",
            "lifts",
            "global-optimum",
            "equation-22",
            "lemma-3-premise",
            "lemma-4-premise",
        ),
        "One formula needs a correction, and two lemmas each need a further premise. With those "
        "changes we found no counterexample. On random lines the algorithm "
        "matches a global solver.",
    ),
    Conclusion(
        "On the Q-T line the optimal scheme saves 6.83% of the running cost.",
        ("power-costs", "fuel-costs", "totals", "saving", "optimal-scheme"),
        "The printed costs follow from the printed schemes. The geography of the line is not "
        "published, so we can show that the scheme is optimal only on lines that we fitted to it. "
        "On each of those lines, the scheme in use, against which the saving is measured, lets the "
        "oil arrive colder than the paper allows.",
    ),
    Conclusion(
        "Outer approximation loses little accuracy, and its warm start saves linear programs.",
        ("same-costs", "warm-start", "equation-23"),
        "Both hold on the random lines that we drew.",
    ),
    Conclusion(
        "With the warm start, outer approximation is much faster than an interior-point solver.",
        ("routine-order-fitted",),
        "That depends on the line and on how the interior-point solver is called, and neither is "
        "published. On our fitted line, outer approximation is the slower if that solver has exact "
        "second derivatives, and the faster if it must estimate them. On each of the lines that "
        "we drew with a random geography, it is the slower in both cases.",
    ),
]
