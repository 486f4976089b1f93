"""The parts of a check: the `cycles` and their cost, the workshop's `load`, and a claimed `bound`.

`check` and `decisions` build on them. Like those, they share no code with the solvers.
"""
