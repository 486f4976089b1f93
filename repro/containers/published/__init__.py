"""The methods of the paper: SPELL (its Figure 3), and the three that its §4.2 sets beside it.

SPELL-NON is SPELL without Step 6. The posterior bound is in `evaluation.out_of_sample`.
"""
