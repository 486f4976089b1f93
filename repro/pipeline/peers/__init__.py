"""A general solver, to compare with and as an independent check: SCIP, on the original model."""
