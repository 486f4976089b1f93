"""Ways to prepare a network besides reading its files.

- `graphs`: from a NetworkX graph.
- `rounding`: with its transit times rounded to a common step.
"""
