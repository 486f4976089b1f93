"""Solvers for five transport-optimisation problems, and machine checks of their papers.

Each topic package offers ``read``, ``solve``, ``check`` and ``plot``.
"""

from repro.errors import InfeasibleError, InputError, InputWarning, TimeLimitError

__all__ = ["InfeasibleError", "InputError", "InputWarning", "TimeLimitError"]
__version__ = "0.1.0"
