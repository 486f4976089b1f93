"""Testing other methods on the papers' instances."""
