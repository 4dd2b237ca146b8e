"""What a verification gives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from solver.errors import Fault
from solver.problem.restriction import Restriction


@dataclass(frozen=True)
class Check:
    name: str
    ok: bool | None
    """None if it was not made, because it rests on a check that failed."""
    detail: str


class Checks(dict[str, Check]):
    """By name, in the order in which they are made."""

    def __init__(self, after: Callable[[], None]) -> None:
        """`after` ends the work that a failed check may have left under way."""
        self._after = after

    def make(self, name: str, check: Callable[[], str], needs: Sequence[str] = ()) -> None:
        """`check` gives its detail, or raises Fault. It is skipped unless its `needs` passed."""
        if failed := [need for need in needs if not self[need].ok]:
            self[name] = Check(name, None, f"not made: it rests on {', '.join(failed)}")
            return
        try:
            self[name] = Check(name, True, check())
        except Fault as fault:
            self[name] = Check(name, False, str(fault))
        self._after()


@dataclass(frozen=True)
class Verification:
    n: int
    k: int
    count: int
    """The number of classes that the file claims."""
    checks: list[Check]
    trusted: list[str]
    """The main things that the checks take for granted."""
    cover_checked: bool = False
    """Whether a graph missing from the cover would have been noticed."""
    restriction: Restriction = field(default_factory=Restriction)
    uncounted: int = 0
    """How many classes double counting had to leave out."""
    listed: bool = True
    """False for a count without a list, whose checks are weaker."""
    primes: dict[int, int] = field(default_factory=dict)
    """For a count: the primes whose lists agree with it, each with the number of its classes."""

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)

    def __bool__(self) -> bool:
        return self.ok

    def __str__(self) -> str:
        case = self.restriction.name(self.n, self.k)
        classes = f"{case}: {self.count} class{'es' * (self.count != 1)}"
        if self.ok and not self.listed:
            return f"{classes}; a count, whose checks passed but are weaker than those of a list"
        if self.ok:
            but = f", but for {self.uncounted} that double counting cannot cover" * bool(
                self.uncounted
            )
            return f"{classes}, verified{but}"
        failed = ", ".join(check.name for check in self.checks if check.ok is False)
        return f"{case}: verification FAILED ({failed})"
