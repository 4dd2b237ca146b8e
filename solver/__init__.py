"""Classify weighing matrices.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Name -> home. Loaded on first use, so that a command imports only what it needs.
_PUBLIC = {
    "IncompleteError": "solver.errors",
    "InputError": "solver.errors",
    "SolverError": "solver.errors",
}

__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return __all__
