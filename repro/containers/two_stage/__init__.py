"""What the methods share: week 1, joined to a model of the later weeks.

`stages` joins week 1 to a scenario. The expected cost of the later weeks is modelled by `separable`
for SPELL, and by `cuts` and `cut_pool` for the L-shaped methods. `rounding` turns a state into
whole containers, and `trial` carries those through the later weeks of many scenarios.
"""
