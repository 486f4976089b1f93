"""Runs the method that the user chose, whether it is the thesis's or ours.

`dispatch` makes one compiled call for a whole batch of fleets, and `one_fleet` wraps that call for
a single fleet with a time limit.
"""
