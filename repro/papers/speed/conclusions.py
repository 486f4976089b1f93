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
        "Algorithm 1 is about 20 times faster than a general convex solver at sea, and about 100 "
        "times on the road.",
        ("speed-up", "lead-at-sea", "lead-on-the-road", "growth"),
        "The abstract sums these figures up as 20 to 100 times. We compiled the paper's method and "
        "raced it against CVXPY with Clarabel, a much faster general solver than the paper used. "
        "It is faster at every size, and at 5,000 stops our mean ratios lie in the abstract's "
        "range. It keeps the paper's lead at sea. On long road routes it falls far short of 100 "
        "times if a bisection finds each speed, and a little short if a formula does. The paper "
        "does not say which it used.",
    ),
    Conclusion(
        "Algorithm 1 needs much less memory, and solves routes of a million stops.",
        ("memory", "large-routes"),
        "The paper's method solves routes of that size, and needs a small fraction of CVXPY's "
        "memory. We did not run CVX, which the paper found to run out of memory at 10,000 stops.",
    ),
    Conclusion(
        "The steps of Algorithm 1 show a planner which time window costs fuel.",
        ("table-2-times", "table-2-speeds", "bottleneck", "later-suez", "earlier-algeciras"),
        "We reproduce the voyage from Shanghai to Rotterdam, and both changes to its windows, to "
        "the printed digit.",
    ),
]
