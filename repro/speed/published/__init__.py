"""The paper's method.

`algorithm_1_divide_and_conquer` and `section_5_relaxation` have it in plain Python, step for step,
written to be read. `algorithm_1_compiled` has it compiled, with the paper's accuracy, to be timed.
The tests hold both forms, and our default method, to the same steps.
"""
