"""The two harder parts of `check`: the schedule's `bound`, and the workshop's `load`.

Like `check` itself, they share no code with the solvers.
"""
