"""The default method, ``reduced``, which is not in the paper. Start at ``reduced.py``.

``formulation`` and ``tangents`` hold its model. ``tree`` searches a short line, or one of the
``windows`` of a long one. For a long line, ``labels`` finds good pumps, and ``whole_line`` turns
them into a scheme, or ``variable_heat`` does where the heat of friction varies. ``blocks`` proves
that scheme optimal by a ``shortest_path`` through ``boxes``, and ``milp`` is its last resort.
"""
