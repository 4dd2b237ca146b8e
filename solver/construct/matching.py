"""Rows of 0 and ±1 whose periodic autocorrelations cancel, by compression and matching.

The d-compression of a row adds up the entries whose places agree modulo d. Rows that cancel have
compressions that cancel (Đoković and Kotsireas 2015), so those are found first, among random rows.
A walk then lists many rows with each compression and a flat spectrum. Both stages meet in the
middle, on a linear hash of the autocorrelations.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from solver.construct.arrays import autocorrelations
from solver.matrices.matrix import Matrix
from solver.native import _sequences

Keys: TypeAlias = NDArray[np.uint64]
Ties: TypeAlias = tuple[tuple[int, int], ...]
"""Each (t, s) asks for f(xᵗ) = s·f(x), of the polynomial f of a row."""

_GRID = 2.0**14  # waves are multiples of its inverse, so float32 adds them exactly
_MOST_KEYS = 1 << 24  # of a block, times the square of their number
_SETTING_UP = 10_000  # steps that an attempt is reckoned to cost before it walks
_SHORT = 13  # random rows of this length often cancel as they are
_ALONE = np.zeros(1, np.uint64)


@lru_cache(maxsize=256)
def basis(length: int, twist: int, ties: Ties, hollow: bool = False) -> Matrix:
    """Rows with disjoint supports that span the f modulo x^length - twist that keep the ties."""
    rows, seen = [], {0} if hollow else set()
    for start in range(length):
        row, orbit, sound = np.zeros(length, np.int8), [start], start not in seen
        row[start] = 1
        for i in orbit if sound else ():
            for t, s in ties:
                turns, j = divmod(i * t, length)
                value = row[i] * s * twist ** (turns % 2)
                if not row[j]:
                    row[j] = value
                    orbit.append(j)
                sound &= row[j] == value
        seen.update(orbit)
        rows += [row] * bool(sound)
    return np.array(rows, np.int8).reshape(-1, length)


class Block(NamedTuple):
    """A row is a sum of the rows of `basis`, each times 0 or ±1."""

    basis: Matrix
    repeat: int = 1
    """How often its autocorrelations count."""


@dataclass(frozen=True)
class SequenceSpace:
    """One to four rows modulo x^length - twist, with Σ repeat·f(x)·f(1/x) = k."""

    blocks: Sequence[Block]
    k: int
    twist: int = 1
    multiplier: int = 1
    """A t with f(xᵗ) = ±f(x) in every block."""

    @property
    def length(self) -> int:
        return int(self.blocks[0].basis.shape[1])

    @property
    def unknowns(self) -> int:
        return max(len(block.basis) for block in self.blocks)

    def holds(self, rows: Sequence[Matrix]) -> bool:
        pairs = zip(self.blocks, rows, strict=True)
        sums = np.sum([b.repeat * autocorrelations(row, self.twist) for b, row in pairs], axis=0)
        return bool(sums[0] == self.k and not sums[1:].any())


def _hash(count: int) -> Keys:
    return np.random.default_rng(0).integers(0, 2**64, count, np.uint64)


def _matched(pools: Sequence[Keys], target: int, random: Generator, steps: int) -> list[int] | None:
    """A position in each pool, such that those keys add up to the target."""
    places = {1: [0], 2: [0, 2], 3: [0, 2, 1], 4: [0, 2, 1, 3]}[len(pools)]
    lists = [_ALONE] * 4
    for place, pool in zip(places, pools, strict=True):
        ordered = np.sort(pool)
        lists[place] = np.concatenate([ordered[:1], ordered[1:][ordered[1:] != ordered[:-1]]])
    keys = _sequences.match(lists, target % 2**64, int(random.integers(2**64, dtype="u8")), steps)
    if keys is None:
        return None
    return [int((pool == keys[place]).argmax()) for place, pool in zip(places, pools, strict=True)]


def _folding(shape: SequenceSpace, random: Generator) -> Matrix:
    """[i, j] is the coefficient of xʲ in xⁱ modulo xᵈ - twist, for a random d, if one fits.

    The longer it is, the fewer rows have one compression. A short row may be left as it is.
    """
    length, twist = shape.length, shape.twist
    fitting = [d for d in range(1, min(max(1, shape.unknowns // 4), 9) + 1) if length % d == 0]
    fitting = [d for d in fitting if twist ** (length // d) == twist]
    fitting += [length] * (length <= _SHORT)
    d = int(random.choice(fitting)) if fitting else 0
    folding = np.zeros((length, d), np.int8)
    if d:
        turns, columns = np.divmod(np.arange(length), d)
        folding[np.arange(length), columns] = twist**turns
    return folding


def _starts(
    shape: SequenceSpace, folding: Matrix, random: Generator, steps: int
) -> list[Matrix] | None:
    """Values for each block, with the right weight and with compressions that cancel."""
    cells = sum(block.repeat * np.count_nonzero(block.basis) for block in shape.blocks)
    mean, hashes = min(1.0, shape.k / max(1, int(cells))), _hash(folding.shape[1] // 2 + 2)
    drawn, pools = [], []
    for rows, repeat in shape.blocks:
        enough = 64 << folding.shape[1] * 2 // max(2, len(shape.blocks))
        size = min(enough, 64 + steps // 40), len(rows)
        density = mean + min(mean, 1 - mean) * random.uniform(-0.5, 0.5, (size[0], 1))
        values = (random.choice([-1, 1], size) * (random.random(size) < density)).astype(np.int8)
        weights = np.abs(values) @ np.count_nonzero(rows, axis=1)
        sums = autocorrelations(values @ (rows.astype(np.int64) @ folding), shape.twist)
        drawn.append(values)
        pools.append((repeat * np.column_stack([weights, sums])).view(np.uint64) @ hashes)
    target = shape.k * sum(map(int, hashes[: 2 if folding.size else 1]))
    picks = _matched(pools, target, random, steps)
    return None if picks is None else [own[i] for own, i in zip(drawn, picks, strict=True)]


class _Spectrum:
    """One frequency and one shift from each orbit under the multiplier and reversal."""

    def __init__(self, shape: SequenceSpace) -> None:
        length, odd = shape.length, shape.twist < 0
        ties = (shape.multiplier, 1), (-1, 1)
        shifts = np.abs(basis(length, shape.twist, ties)).argmax(axis=1)
        # Frequency f is the root of unity exp(πi·f/length).
        orbits = basis(2 * length, 1, ties) if odd else basis(length, 1, ties)
        firsts = orbits.argmax(axis=1)
        kept = firsts % 2 == 1 if odd else firsts >= 0
        self.frequencies = firsts[kept] * (2 - odd)
        every = np.arange(orbits.shape[1]) * (2 - odd)
        inverse = orbits[kept] @ np.cos(np.outer(every, shifts) * np.pi / length) / length
        self.width = -(-max(inverse.shape) // _sequences.LANES) * _sequences.LANES
        self.inverse = np.zeros((self.width, self.width), np.float32)
        self.inverse[: len(inverse), : len(shifts)] = inverse
        self.hash = _hash(self.width)
        angles = np.outer(np.arange(length), self.frequencies) * np.pi / length
        self._waves = np.zeros((length, 2, self.width))
        self._waves[:, :, : len(inverse)] = np.stack([np.cos(angles), np.sin(angles)], axis=1)

    def waves(self, rows: Matrix) -> NDArray[np.float32]:
        exact = rows @ self._waves.reshape(len(self._waves), -1)
        return np.asarray(np.rint(exact * _GRID) / _GRID, np.float32)


class _Walk:
    """The rows of one block that have the compression and the weight of `start`."""

    def __init__(
        self, block: Block, start: Matrix, folding: Matrix, spectrum: _Spectrum, bound: float
    ) -> None:
        # Unknowns of a class have one size and, with these signs, one compression.
        images = block.basis.astype(np.int64) @ folding
        signs = np.array([next(iter(np.sign(image[image != 0])), 1) for image in images], np.int8)
        self._rows, self._start = block.basis * signs[:, None], start * signs
        marks = np.column_stack([np.count_nonzero(self._rows, axis=1), images * signs[:, None]])
        classes = 1 + np.unique(marks, axis=0, return_inverse=True)[1].ravel()
        bounds = np.full(spectrum.width, bound, np.float32)
        if folding.size:  # the compression has settled these
            settled = spectrum.frequencies * folding.shape[1] % len(folding) == 0
            bounds[: len(settled)][settled] = np.inf
        self._block = (
            spectrum.waves(self._rows),
            bounds,
            spectrum.inverse,
            spectrum.hash * np.uint64(block.repeat),
            np.where(images.any(axis=1), classes, -classes).astype(np.int32),
        )
        self._temperature = bound / 60

    def run(self, seed: int, steps: int, most: int) -> tuple[Keys, Matrix]:
        """The keys of at most so many rows, and the row at which it stopped."""
        keys, values = _sequences.walk(
            *self._block, self._start, self._temperature, seed, steps, most
        )
        return np.frombuffer(keys, np.uint64), np.frombuffer(values, np.int8) @ self._rows


def _attempt(
    shape: SequenceSpace, spectrum: _Spectrum, random: Generator, steps: int
) -> list[Matrix] | None:
    """With one compression."""
    folding = _folding(shape, random)
    starts = _starts(shape, folding, random, steps + _SETTING_UP)
    if starts is None:
        return None
    count = sum(block.repeat for block in shape.blocks)
    # The bound on the spectrum, as a multiple of its mean. Short rows are too few to be choosy.
    flatness = random.choice([2, 2, 2.5, 4]) if shape.unknowns > 10 else count
    walks = []
    for block, start in zip(shape.blocks, starts, strict=True):
        bound = shape.k * min(1 / block.repeat, flatness / count) + 0.05
        walks.append(_Walk(block, start, folding, spectrum, bound))
    seeds = random.integers(2**63, size=len(walks)).tolist()
    most = _MOST_KEYS // max(2, len(walks)) ** 2
    pools = [walk.run(seed, steps, most)[0] for walk, seed in zip(walks, seeds, strict=True)]
    picks = _matched(pools, shape.k * int(spectrum.hash[0]), random, 4 * steps)
    if picks is None:
        return None
    rows = [w.run(seed, steps, i + 1)[1] for w, seed, i in zip(walks, seeds, picks, strict=True)]
    return rows if shape.holds(rows) else None  # hashes may collide


def search(shape: SequenceSpace, random: Generator, steps: int) -> list[Matrix] | None:
    """The rows, after about so many steps for each. None says nothing about existence."""
    spectrum = _Spectrum(shape)
    each = min(steps, 30 << 3 * shape.unknowns // 2)  # short rows have few arrangements
    for _ in range(max(1, steps // (each + _SETTING_UP))):
        if rows := _attempt(shape, spectrum, random, each):
            return rows
    return None
