"""What the paper's method, our own methods and their peer share.

`legs` knows one leg's cost and its best speed at a price of time, and `python_costs` does the same
for costs that are Python functions. `course` adds the fuel tables and the stops. `schedule` turns
speeds into times, and `clock` keeps those times precise. `duality` and `price_ranges` turn prices
of time into a bound and into shadow prices. `trace` records the steps of Algorithm 1.
"""
