"""What a run is asked to do, and the settings by which its journal and its result know that."""

import math
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any

from solver.classes.labeller import Labeller
from solver.covers import choice
from solver.covers.cover import Cover
from solver.errors import InputError
from solver.problem.problem import Problem
from solver.search.method import SPLITTING, Method, check_positive
from solver.work.engine import check_workers

DIRECT = {"route": "direct"}
"""In the settings of a structured list that was searched for, and not derived."""


def check_timeout(timeout: object) -> None:
    if not (timeout is None or (isinstance(timeout, int | float) and timeout > 0)):
        raise InputError(f"timeout={timeout!r} is not a positive number of seconds")


@dataclass(frozen=True)
class Request:
    """The arguments of `classify`. Making one checks them."""

    problem: Problem
    cover: str = "auto"
    method: Method = field(default_factory=Method)
    jobs: int | None = None
    out: Path | None = None
    timeout: float | None = None
    limit: int | None = None
    scheduler: str | None = None
    restart: bool = False
    listed: bool = True

    def __post_init__(self) -> None:
        choice.check_cover(self.problem, self.cover)
        self.method.make_backend()
        for name in "jobs", "limit":
            if (value := getattr(self, name)) is not None:
                check_positive(name, value)
                object.__setattr__(self, name, int(value))
        check_timeout(self.timeout)
        check_workers(self.jobs, self.scheduler)

    def settings(self, cover: str | None) -> dict[str, Any]:
        problem, method = self.problem, self.method
        engine = getattr(method.make_backend(), "engine", None)
        leaf = [None if bound == math.inf else int(bound) for bound in method.leaf()]
        settings = {"n": problem.n, "k": problem.k, "cover": cover, **asdict(method)}
        if method.rules:
            del settings["rules"]  # as in the files of earlier releases
        settings |= problem.fields() | (DIRECT if problem.congruent and cover else {})
        return settings | {
            "engine": engine,
            "cube_size": leaf[1],
            "splitting": [SPLITTING, leaf[0]],
        }


def is_direct(settings: dict[str, Any]) -> bool:
    return DIRECT.items() <= settings.items()


def labeller_of(problem: Problem, cover: Cover) -> Labeller:
    """Only the cover by orbits sees to an automorphism itself."""
    wanted = problem.restriction
    prime = None if cover.name == "orbits" else wanted.automorphism
    witnessed = bool(problem.conditions)
    return Labeller(
        problem.congruent, cover.up_to_transposition, witnessed, prime, bool(wanted.under)
    )
