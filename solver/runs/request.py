"""What a run is asked to do."""

from dataclasses import dataclass, field
from pathlib import Path

from solver.errors import InputError
from solver.planning.choice import named
from solver.planning.plan import AUTO, Plan
from solver.problem.problem import Problem
from solver.search.method import Method, check_positive
from solver.work.engine import check_workers


def check_timeout(timeout: object) -> None:
    if not (timeout is None or (isinstance(timeout, int | float) and timeout > 0)):
        raise InputError(f"timeout={timeout!r} is not a positive number of seconds")


@dataclass(frozen=True)
class Request:
    """The arguments of `classify`. Making one checks them."""

    problem: Problem
    cover: str = AUTO
    method: Method = field(default_factory=Method)
    jobs: int | None = None
    out: Path | None = None
    timeout: float | None = None
    limit: int | None = None
    scheduler: str | None = None
    restart: bool = False
    listed: bool = True
    plan: Plan = field(init=False)
    """As far as the arguments settle it."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "plan", named(self.problem, self.cover, self.method))
        self.method.make_backend()
        for name in "jobs", "limit":
            if (value := getattr(self, name)) is not None:
                check_positive(name, value)
                object.__setattr__(self, name, int(value))
        check_timeout(self.timeout)
        check_workers(self.jobs, self.scheduler)
