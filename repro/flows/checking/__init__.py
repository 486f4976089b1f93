"""The parts of `check`. They share no code with the solvers.

- `rows`: the network's raw rows, and the tolerance that each node and arc is given.
- `read_back`: a plan's tables as functions of time.
- `replay`: whether those obey the rows, and what they cost.
- `duality`: the bound that a plan's prices prove.
"""
