"""From continuous time to static networks: what the paper's methods and ours both work on.

Each module builds on those before it.

- `timeline`: the coarsest valid partition of time.
- `interval_data`: the network's data on its intervals.
- `partition`: finer partitions.
- `flow`: flows and prices on a partition.
- `cold_solve`: a min-cost flow with real data, from nothing.
- `static_network`: time-expanded networks, solved cold or from a flow at hand.
- `infeasibility`: where a network with no flow fails.
- `bounds`: the problems DP(P) and AP(P).
- `refinement`: the bounds of one solve, and when it stops.
"""
