"""What the paper sets out to show."""

from repro.ledger import Conclusion

CONCLUSIONS = [
    Conclusion(
        "Algorithm 1 finds the cheapest speeds, even where every leg has its own cost.",
        (
            "theorem-1",
            "corollary-1",
            *(f"proposition-{number}" for number in range(1, 6)),
            "same-objectives",
            "feasibility",
        ),
        "Algorithm 1 agrees with a general solver on every route that we tried. Proposition 3 "
        "claims a little more than is true, but the algorithm needs only the part that holds.",
    ),
    Conclusion(
        "Algorithm 1 is 20 to 100 times faster than a general convex solver.",
        ("speed-up", "lead-at-sea", "lead-on-the-road", "growth"),
        "We compiled the paper's method and raced it against CVXPY with Clarabel, a much faster "
        "general solver than the authors had. It is faster at every size. It keeps the paper's "
        "lead on the maritime routes, but falls well short of 100 times on long road routes. We "
        "could not repeat the authors' own race in Matlab.",
    ),
    Conclusion(
        "Algorithm 1 needs much less memory, and solves routes of a million stops.",
        ("memory", "large-routes"),
        "The paper's method solves routes of that size, and needs a small fraction of CVXPY's "
        "memory. We did not run CVX, which the authors found to run out of memory at 10,000 stops.",
    ),
    Conclusion(
        "The steps of Algorithm 1 show a planner which time window costs fuel.",
        ("table-2-times", "table-2-speeds", "bottleneck", "later-suez", "earlier-algeciras"),
        "We reproduce the voyage from Shanghai to Rotterdam, and both changes to its windows, to "
        "the printed digit.",
    ),
]
