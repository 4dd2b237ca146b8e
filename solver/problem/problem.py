"""What a list answers: an order, a weight, the conditions and the equivalence."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import Matrix, weights
from solver.matrices.packed import MAX_ORDER
from solver.problem.conditions import Condition
from solver.problem.existence import check_numbers
from solver.problem.restriction import Restriction
from solver.system.files import replacing
from solver.system.keeping import set_aside


@dataclass(frozen=True)
class Problem:
    """`stating.state` makes one from what users give. Its text is its name."""

    n: int
    k: int
    restriction: Restriction = field(default_factory=Restriction)

    def __post_init__(self) -> None:
        for name, value in zip("nk", check_numbers(self.n, self.k), strict=True):
            object.__setattr__(self, name, value)
        if self.n > MAX_ORDER:
            raise InputError(f"n={self.n} is past the limit; the order must be at most {MAX_ORDER}")

    @classmethod
    def among(cls, settings: Mapping[str, Any]) -> "Problem":
        """The one that saved settings name, without the tables of its conditions."""
        return cls(settings["n"], settings["k"], Restriction.among(settings["n"], settings))

    def fields(self) -> dict[str, Any]:
        return {"n": self.n, "k": self.k, **self.restriction.fields()}

    def __str__(self) -> str:
        return self.restriction.name(self.n, self.k)

    @property
    def folder_name(self) -> str:
        pairs = self.restriction.fields().items()
        return "-".join([f"w{self.n}-{self.k}", *(f"{key}-{value}" for key, value in pairs)])

    @property
    def congruent(self) -> bool:
        """Whether classes are under PWPᵀ, and not under PWQ."""
        return bool(self.restriction.structure)

    @property
    def conditions(self) -> tuple[Condition, ...]:
        """Those with a user's data. With any, each class has a witness."""
        return self.restriction.conditions

    def condition(self, option: str) -> Condition | None:
        return next((each for each in self.conditions if each.option == option), None)

    @property
    def ordinary(self) -> "Problem":
        """The one from whose list a structured one can be derived."""
        return replace(self, restriction=self.restriction.searched)

    def obstruction(self) -> str | None:
        return self.restriction.obstruction(self.n, self.k)

    def first_miss(self, stack: Matrix) -> tuple[int, str] | None:
        """The first matrix that, as it stands, is no solution, and why. Groups are not judged."""
        wanted = self.restriction
        tests = {f"is no W({self.n},{self.k})": weights(stack) == self.k}
        if wanted.structure:
            tests[f"is not {wanted.structure}"] = (wanted.sign * stack == stack.mT).all(axis=(1, 2))
        if wanted.diagonal:
            tests["has no zero diagonal"] = ~stack.diagonal(axis1=1, axis2=2).any(axis=1)
        tests |= {f"does not have {each}": each.met_by(stack, self.k) for each in self.conditions}
        misses = ((int(np.argmin(met)), why) for why, met in tests.items() if not met.all())
        return min(misses, default=None)

    def keep_data(self, folder: Path) -> None:
        """Write the tables of the conditions. Their names hold their digests."""
        for condition in self.conditions:
            path, text = folder / condition.file_name, condition.text()
            earlier = re.sub(rb"\n# over \w+", b"", text, count=1)  # it did not name the ring
            if not (path.is_file() and path.read_bytes() in (text, earlier)):
                set_aside(path)
                with replacing(path) as stream:
                    stream.write(text)
