"""From a method's last flow to what the user sees.

- `finishing`: the plan of a solve, with sharp breakpoints and, if possible, an exact proof.
- `extreme_points`: purification and its test, for a plan or a flow of the user's own.
- `bursts`: the note on a best cost that no rate of flow attains.
- `tables`: the tables ``flows`` and ``storage``.
- `network_drawing`: the network at one moment.
"""
