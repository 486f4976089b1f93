"""Methods that are not in the paper.

By default, `solve` uses `whole_optimum` where the possible futures are few, `strong_l_shaped` on
other small problems, and `refined_spell` on large ones. `gap_bound` limits a plan's distance from
the optimum, and `safety_stock` is a planner's simple rule to compare with.
"""
