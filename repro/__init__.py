"""Solvers for five transport-optimisation problems, and machine checks of their papers.

Each topic package offers ``read``, ``solve``, ``check`` and ``plot``.
"""

from repro.errors import EngineError, InfeasibleError, InputError, InputWarning, TimeLimitError

__all__ = ["EngineError", "InfeasibleError", "InputError", "InputWarning", "TimeLimitError"]
__version__ = "0.2.0"
