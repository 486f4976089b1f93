"""Yeh: An improved Lipschitz optimization algorithm for fleet maintenance scheduling."""
