"""Our own methods.

`divide_and_conquer` is the default. It takes the steps of the paper's Algorithm 1, and solves each
relaxation by the faster search in `relaxation`. `shooting` takes the routes that Algorithm 1
cannot, with the help of `shots` and `price_search`. `many_routes` runs either on a batch of routes,
and `python_costs` lets either work with costs that are Python functions.
"""
