"""Finds out what a plan costs, on scenarios that its method never saw.

`out_of_sample` has the costs and their confidence intervals. `final_test` decides how many
scenarios `solve` needs before it reports a plan. `common_scenarios` has those on which `check`
prices the moves of any method.
"""
