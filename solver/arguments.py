"""The one gate between a user's program and the public functions.

Arguments are checked against the function's annotations and arrive as plain Python values, so no
NumPy integer can overflow inside. Ranges are each function's own business. Threads pass
through one at a time; see system/threads.py.
"""

import dataclasses
import inspect
import operator
import os
from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from numbers import Integral, Real
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import widened
from solver.system.threads import in_turn

_PLAIN = {int, float, bool, str, bytes, os.PathLike, NoneType}


def _is_switch(value: Any) -> bool:
    return isinstance(value, bool | np.bool_)


def _integer(name: str, value: Any) -> int:
    try:
        if not _is_switch(value):
            return operator.index(value)
    except TypeError:
        pass
    raise InputError(f"{name}={value!r:.40} is not an integer; give a whole number")


def _number(name: str, value: Any) -> float:
    if _is_switch(value) or not isinstance(value, Real):
        raise InputError(f"{name}={value!r:.40} is not a number; give one, such as 60")
    return int(value) if isinstance(value, Integral) else float(value)


def _switch(name: str, value: Any) -> bool:
    """Text is refused, as "false" would count as true."""
    if value is None or isinstance(value, int | np.integer | np.bool_):
        return bool(value)
    raise InputError(f"{name}={value!r:.40} is neither True nor False; give one of them")


def _kinds(annotation: Any) -> set[Any]:
    united = get_origin(annotation) in (Union, UnionType)
    options = get_args(annotation) if united else [annotation]
    return {
        os.PathLike if Path is each or get_origin(each) is os.PathLike else each for each in options
    }


def _checked(name: str, value: Any, kinds: set[Any]) -> Any:
    if value is None and NoneType in kinds:
        return None
    if os.PathLike in kinds and isinstance(value, str | os.PathLike):
        return os.path.expanduser(value) if os.fsdecode(value).startswith("~") else value
    if Sequence[int] in kinds and np.iterable(value):
        return [_integer(f"an entry of {name}", entry) for entry in value]
    if not kinds <= _PLAIN:
        return value.item() if isinstance(value, np.generic) else value
    if str in kinds and isinstance(value, str):
        return str(value)
    if bytes in kinds and isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    for kind, convert in (bool, _switch), (float, _number), (int, _integer):
        if kind in kinds:
            return convert(name, value)
    wanted = "a path" if os.PathLike in kinds else "text"
    raise InputError(f"{name}={value!r:.40} is not {wanted}; give {wanted}")


def _handed_out(result: Any) -> Any:
    """Matrices leave in a type in which W @ W.T does not overflow."""
    if isinstance(result, np.ndarray):
        return widened(result)
    if type(result) is list and result and isinstance(result[0], np.ndarray):
        return [widened(W) for W in result]
    W = getattr(result, "matrix", None)
    if dataclasses.is_dataclass(result) and W is not None and (wide := widened(W)) is not W:
        return dataclasses.replace(result, matrix=wide)  # type: ignore[type-var]
    return result


def passed_on(function: Callable[..., Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """Checks options that a public function takes as `**options` against those of another."""
    kinds = {name: _kinds(hint) for name, hint in get_type_hints(function).items()}
    for name in options.keys() - kinds.keys():
        raise TypeError(f"unexpected keyword argument {name!r}")
    return {name: _checked(name, value, kinds[name]) for name, value in options.items()}


def public(function: Callable[..., Any]) -> Callable[..., Any]:
    """The function as `solver` exports it."""
    signature = inspect.signature(function)
    kinds = {name: _kinds(hint) for name, hint in get_type_hints(function).items()}
    places = [p.name for p in signature.parameters.values() if p.kind is p.POSITIONAL_OR_KEYWORD]

    def checked(name: str, value: Any) -> Any:
        return _checked(name, value, kinds[name]) if name in kinds else value

    @wraps(function)
    @in_turn()
    def gate(*values: Any, **named: Any) -> Any:
        given = *map(checked, places, values), *values[len(places) :]
        return _handed_out(function(*given, **{key: checked(key, named[key]) for key in named}))

    gate.__module__ = "solver"  # where pickle looks for it
    return gate
