"""A plan says how a problem is searched. Journals, results and manifests store it as settings."""

import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from functools import cached_property
from typing import Any

from solver.classes.labeller import Labeller
from solver.covers.by_augmentation import AugmentationCover
from solver.covers.by_codes import CodeCover
from solver.covers.by_orbits import OrbitCover
from solver.covers.by_parity import ParityCover
from solver.covers.by_partials import PartialCover
from solver.covers.by_patterns import MirroredCover
from solver.covers.by_places import PlaceCover
from solver.covers.by_plain import PlainCover
from solver.covers.by_rows import RowCover
from solver.covers.by_supports import SupportCover
from solver.covers.by_tetrads import TetradCover
from solver.covers.by_twins import TwinCover
from solver.covers.cover import Cover, Need
from solver.errors import InputError
from solver.problem.problem import Problem
from solver.search.method import AUGMENTATION, SPLITTING, Method

AUTO = "auto"
DERIVED = "derived"
"""For a structure: the ordinary list by `auto`, and the structured one from it."""

_ORDINARY: tuple[type[Cover], ...] = (
    CodeCover,
    SupportCover,
    PartialCover,
    TetradCover,
    TwinCover,
    ParityCover,
    PlainCover,
)
_OTHERS: tuple[type[Cover], ...] = (
    OrbitCover,
    MirroredCover,
    PlaceCover,
    RowCover,
    AugmentationCover,
)
COVERS = {name: cover for cover in _ORDINARY + _OTHERS for name in cover.names}
ORDINARY_NAMES = AUTO, *(name for cover in _ORDINARY for name in cover.names)


def has_plain_cubes(cover_name: str | None) -> bool:
    return COVERS.get(str(cover_name), Cover).plain_cubes


def is_derived(problem: Problem, settings: Mapping[str, Any]) -> bool:
    """Tells whether the list with these settings came by way of the ordinary one."""
    searched = settings.get("cover") is not None
    return searched and Need.of(problem) == Need.STRUCTURE and settings.get("route") != "direct"


@dataclass(frozen=True)
class Plan:
    problem: Problem
    cover_name: str | None
    """None if a theorem rules the case out."""
    derived: bool = False
    """If set, the cover gives the ordinary list, and a last step derives the structured one."""
    method: Method = field(default_factory=Method)

    def __post_init__(self) -> None:
        if self.problem.rows:
            object.__setattr__(
                self, "method", Method(AUGMENTATION, cube_size=self.method.cube_size)
            )
        elif self.method.backend == AUGMENTATION:
            raise InputError(f"backend={AUGMENTATION} is for rows=; leave it out")

    @classmethod
    def among(cls, problem: Problem, settings: Mapping[str, Any]) -> "Plan":
        """Gives the plan that saved settings name. Those of a dump name no method."""
        named = [each.name for each in fields(Method) if "splitting" in settings]
        method = Method(**{name: settings[name] for name in named if name in settings})
        return cls(problem, settings.get("cover"), is_derived(problem, settings), method)

    @property
    def search(self) -> "Plan":
        """The plan without the derivation."""
        return replace(self, problem=self.problem.ordinary, derived=False) if self.derived else self

    @cached_property
    def cover(self) -> Cover:
        """Raises InputError unless the name is that of a cover that serves the search."""
        problem, name = self.search.problem, self.cover_name
        need, cover = Need.of(problem), COVERS.get(name or "")
        if cover and need in cover.serves:
            return cover(problem, name)
        if problem.conditions or (cover and need == Need.AUTOMORPHISM):
            option = problem.conditions[0].option if problem.conditions else "automorphism"
            raise InputError(f"{option}= has a cover of its own; leave cover={name} out")
        if cover or name == DERIVED:
            raise InputError(f"cover={name} does not search {problem}; {(cover or Cover).remedy}")
        raise InputError(f"unknown cover {name!r}; choose from {', '.join(ORDINARY_NAMES)}")

    @property
    def cover_option(self) -> str | None:
        """The value of `cover=` that asks for this way again."""
        ambiguous = self.derived and Need.STRUCTURE in self.cover.serves
        return DERIVED if ambiguous else self.cover_name

    @property
    def labeller(self) -> Labeller:
        """It takes the solutions of the search to their classes."""
        problem = self.search.problem
        if problem.rows:
            return Labeller.of(problem)
        wanted, transposes = problem.restriction, self.cover.up_to_transposition
        prime = None if Need.of(problem) == Need.AUTOMORPHISM else wanted.automorphism
        return Labeller(
            problem.congruent,
            transposes,
            bool(problem.conditions),
            prime,
            bool(wanted.under),
            q=problem.q,
        )

    def fields(self) -> dict[str, Any]:
        """Gives the settings that name the problem, the cover and the route."""
        direct = self.problem.congruent and self.cover_name and not self.derived
        case = {"n": self.problem.n, "k": self.problem.k, "cover": self.cover_name}
        return case | self.problem.fields() | ({"route": "direct"} if direct else {})

    def settings(self) -> dict[str, Any]:
        """Gives all of it as JSON data. Plans with equal settings have the same cubes."""
        method = self.method
        order, size = (None if bound == math.inf else int(bound) for bound in method.leaf())
        settings = self.fields() | asdict(method)
        if method.rules:
            del settings["rules"]  # as in the files of earlier releases
        engine = getattr(method.make_backend(), "engine", None)
        return settings | {"engine": engine, "cube_size": size, "splitting": [SPLITTING, order]}
