"""Comparing the sets of classes that different backends and covers give."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from solver.runs.results import Classification


@dataclass(frozen=True)
class Difference:
    matrix: NDArray[np.int8]
    found_by: str
    missing_from: str


def differences(results: dict[str, Classification]) -> list[Difference]:
    """For each complete result that lacks a class of another, one such matrix.

    Representatives are canonical, so classes are compared entry by entry.
    """
    everything: dict[bytes, tuple[NDArray[np.int8], str]] = {}
    for name, result in results.items():
        for member in result.classes:
            everything.setdefault(member.matrix.tobytes(), (member.matrix, name))
    found = []
    for name, result in results.items():
        own = {member.matrix.tobytes() for member in result.classes}
        if lacking := next((key for key in everything if key not in own), None):
            found.append(Difference(*everything[lacking], name))
    return found
