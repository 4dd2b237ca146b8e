"""What a classification costs, and which ones are out of reach."""

from solver.codes.code import check_parameters, dimension, ring_name
from solver.codes.counting import implied_count
from solver.errors import InputError

MAX_CODES = 2_000_000  # a list is held in memory, at about a kilobyte a code


def walk_length(p: int, n: int) -> int:
    """The length at which neighbours are taken; subtracting leads from there down to n."""
    while dimension(p, n + 1) > dimension(p, n):
        n += 1
    return n


def generation_seconds(m: int, n: int) -> float:
    check_parameters(m, n)
    return 0.01 + implied_count(m, n) * 0.005


def check_feasible(m: int, n: int) -> None:
    """Raises InputError if the list cannot be generated."""
    if (count := implied_count(m, n)) > MAX_CODES:
        raise InputError(f"{ring_name(m)} {count}")
