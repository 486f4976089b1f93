"""The parts of `check` and `decisions`. They share no code with the solvers.

- `rows`: the network's raw rows, and the tolerance that each node and arc is given.
- `read_back`: a plan's tables as functions of time.
- `replay`: whether those obey the rows, and what they cost.
- `leeway`: the breaches that errors in another method's figures could explain.
- `wording`: the place and the time of a breach, in words.
- `duality`: the bound that a plan's prices prove.
"""
