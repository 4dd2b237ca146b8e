"""Classify weighing matrices.

The names in `__all__` are the public interface; __init__.pyi lists them. Each is loaded on first
use, so that a command imports only what it needs, and each function goes behind the gate of
arguments.py. Submodules are internal and may change.
"""

import os
import re
from importlib import import_module
from types import FunctionType

__version__ = "0.1.0"

with open(os.path.join(os.path.dirname(__file__), "__init__.pyi"), encoding="utf-8") as _stub:
    _MODULES = {name: at for at, name in re.findall(r"(?m)^from (\S+) import (\w+)", _stub.read())}

__all__ = sorted(_MODULES)


def __dir__() -> list[str]:
    return [*__all__]


def __getattr__(name: str) -> object:
    """A name is set only once it is behind the gate, since another thread may take it at once."""
    if name not in _MODULES:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    from solver.system.threads import in_turn

    with in_turn():
        found = getattr(import_module(_MODULES[name], __name__), name)
        if isinstance(found, FunctionType):
            from solver.arguments import public

            found = public(found)
        return globals().setdefault(name, found)
