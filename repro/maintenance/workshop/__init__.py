"""The workshop's load: the vehicles that come in in each basic period.

A group with the multiplier k and the *offset* o comes in, whole, in the periods t ≡ o (mod k).

`peak` finds the heaviest period, and `model` states that as a mixed-integer program. `stagger`
levels the load of given multipliers. For a capacity, `relaxation` bounds the cost from below and
`packing` finds schedules that fit.

All of those count arrivals. `occupancy` counts the vehicles that stand in the workshop.
"""
