"""The corrections to the pipeline paper after which each proof must fail."""

CORRECTIONS = {
    "equation-22": {"(1 - A) for t in": "(1 - A) * A ** (r - 1 - t) for t in"},
    "lemma-3-premise": {"FRICTION_FALLS_STRICTLY = False": "FRICTION_FALLS_STRICTLY = True"},
    "lemma-4-premise": {"U_HAT_MUST_BE_ALLOWED = False": "U_HAT_MUST_BE_ALLOWED = True"},
    "convex-friction": {'PREMISE = "convex"': 'PREMISE = "log-convex"'},
    "hardness": {"LAST_HEAD = 50 + V, 50": "LAST_HEAD = 50, 50 + V"},
}
