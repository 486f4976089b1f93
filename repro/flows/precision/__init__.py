"""Keeps small amounts right beside huge ones.

A float holds sixteen digits, so one tolerance for a whole network would let a shipment of 1e11 hide
every amount below 0.01. Four steps prevent that, or say when they cannot.

- `scales`: each node and arc gets a tolerance that follows its own amounts.
- `prices`: the prices of nodes with huge amounts are kept as near zero as optimality allows.
- `audit`: an answer that rounding may have spoilt is checked before it is given.
- `parts`: if it was spoilt, the parts that no arc joins are solved one by one.
"""
