"""Finite fields, as the powers of a primitive element."""

from collections import Counter
from functools import lru_cache
from itertools import product
from math import isqrt

import numpy as np
from numpy.typing import NDArray


def prime_factors(n: int) -> Counter[int]:
    """Returns the primes that divide n, ascending, each with its exponent."""
    found = Counter[int]()
    while n > 1:
        p = next((p for p in range(2, isqrt(n) + 1) if n % p == 0), n)
        found[p] += 1
        n //= p
    return found


def prime_power(q: int) -> tuple[int, int] | None:
    """(p, e) with q = pᵉ, if there are such."""
    p = next((p for p in range(2, isqrt(q) + 1) if q % p == 0), q)
    return next(((p, e) for e in range(1, q.bit_length()) if p**e == q), None)


class Field:
    """GF(q) as Zp[x]/(f), for the first f that makes x primitive."""

    def __init__(self, q: int) -> None:
        parts = prime_power(q)
        if parts is None:
            raise ValueError(f"{q} is no prime power")
        self.p, degree = parts
        self._places = self.p ** np.arange(degree)
        one = np.eye(degree, dtype=np.int64)
        steps = (np.vstack([one[1:], last[::-1]]) for last in product(range(self.p), repeat=degree))
        step = next(step for step in steps if self._has_order(step, q - 1))
        powers = one[:1]
        while len(powers) < q - 1:
            powers = np.vstack([powers, powers[: q - 1 - len(powers)] @ step % self.p])
            step = step @ step % self.p
        self._logs = np.full(q, -1)
        self._logs[powers @ self._places] = np.arange(q - 1)
        self.powers = powers
        """Row i holds the coefficients of xⁱ."""

    def _has_order(self, step: NDArray[np.int64], order: int) -> bool:
        def is_one(exponent: int) -> bool:
            power = one = np.eye(len(step), dtype=np.int64)
            for digit in f"{exponent:b}":
                power = power @ power % self.p @ (step if digit == "1" else one) % self.p
            return np.array_equal(power, one)

        return is_one(order) and not any(is_one(order // p) for p in prime_factors(order))

    def logs(self, vectors: NDArray[np.int64]) -> NDArray[np.int64]:
        """The logarithm of each vector of coefficients, or -1 for 0."""
        return np.asarray(self._logs[vectors % self.p @ self._places])


field = lru_cache(maxsize=8)(Field)
