"""Our own methods.

`divide_and_conquer` is the default. It takes the steps of the paper's Algorithm 1, and solves each
relaxation by the faster search in `relaxation`. `shooting` takes the routes that Algorithm 1
cannot, with the help of `shots` and `price_search`. Both count their work, and a route on which it
grows too large ends with `refinement`. That takes O(n log n) steps on any route, with the help of
`arrival_curve` and `polyline`. `brackets` turns what shooting or refinement has found into a plan.
`many_routes` runs the methods on a batch of routes, and `python_costs` lets them work with costs
that are Python functions.
"""
