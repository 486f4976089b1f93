"""Chooses a method and runs it. The algorithms themselves are in `published`, `ours` and `peers`.

`catalogue` starts any method by name, with the effort that `options` gives it. `first_week` runs it
to a plan in whole containers, and `rolling_horizon` does that again week after week.
"""
