CORRECTIONS = {
    "table-6-gap": {'"0.57"': '"0.057"'},
    "printed-savings": {'"2.67%"': '"2.60%"', '"7.57%"': '"7.04%"'},
    # The theorem with the assumption that it lacks.
    "step-sizes": {"TOTAL = FIRST_STEP / (1 - RATIO)": "TOTAL = inf"},
    # A bound that holds for any jump of the plan, and is of the order of the step, not its square.
    "lemmas-1-and-3": {"(a * C1) ** 2 / B": "a * C1 * SLOTS"},
}
