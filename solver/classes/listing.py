"""From the keys of the classes found to the store, out of core.

1. Workers take shards of the keys, drop repeats, and label each class with its transpose. The two
   get neighbouring slots, 2p and 2p + 1.
2. Workers sort shards of the labelled classes: by falling group order, then by their entries.
3. Each class leaves its number in its slot, and finds that of its transpose in the other.
"""

import time
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass
from math import isqrt
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from solver.classes.found import Found
from solver.classes.labeller import Classes, Labeller
from solver.classes.members import list_members
from solver.classes.store import MOST_CLASSES, Store, StoreWriter, line_width
from solver.errors import IncompleteError
from solver.matrices.packed import Rows, core, from_bytes, key_bytes, row_type, to_keys
from solver.problem.problem import Problem
from solver.work import piles
from solver.work.engine import Engine, inline_engine
from solver.work.piles import Piles, Records, Scatter, as_strings, nameless_file

# A labelled class is a record: the number of its group order, its matrix, and a tag.
_ORDER, _TAG = np.dtype(">u2"), np.dtype("<i8")
_OWN_TRANSPOSE = 1  # the tag is twice the slot, plus this


class NotClosed(IncompleteError):
    """A list that should be complete lacks the transpose of a class."""


def _defect(what: str) -> str:
    return f"{what}; this is a defect in the solver, please report it"


@dataclass(frozen=True)
class _Shard:
    n: int
    k: int
    keys: Records
    lone: frozenset[bytes]
    """The classes whose transposes are known to be lacking."""
    canonical: bool
    """False keeps the members that the keys spell out, which saves the time in nauty."""


@dataclass(frozen=True)
class _Labelled:
    lines: Records
    """A class of each pair, and then the transposes of the first `pairs` of them."""
    pairs: int
    own: NDArray[np.bool_]
    orders: list[int]
    kinds: NDArray[np.uint16]
    """Positions in `orders`. This and `own` are for the first of each pair."""
    balance: int
    """The keys' hashes less those of their transposes. Over a closed list, these sum to 0."""


def _hash_sum(rows: Rows) -> int:
    hashes = np.zeros(len(rows), np.uint64)
    for column in rows.view(np.uint64).T:
        hashes = (hashes ^ hashes >> np.uint64(29) ^ column) * np.uint64(0x9E3779B97F4A7C15)
    return int((hashes ^ hashes >> np.uint64(32)).sum())


def _label(shard: _Shard) -> _Labelled:
    """Every matrix that is reported passes through here, and is checked for WWᵀ = kI."""
    rows, native, labeller = (
        piles.distinct(shard.keys).view(row_type(shard.n)),
        core(shard.n),
        Labeller(),
    )
    if native.leading_weighing(rows, shard.k) < len(rows):
        raise IncompleteError(_defect("a matrix was found that is not a weighing matrix"))
    others = labeller.transposed_forms(rows)
    here, there = (as_strings(table.view(np.uint8)) for table in (rows, others))
    lone = np.zeros(len(rows), bool)
    if shard.lone:
        lone[:] = [key in shard.lone for key in to_keys(rows)]
    paired, single = (here < there) & ~lone, (here == there) | lone
    chosen = np.concatenate([rows[paired], rows[single], others[paired]])
    forms, orders = (
        labeller.representatives(chosen) if shard.canonical else (chosen, labeller.orders(chosen))
    )
    pairs, firsts = int(paired.sum()), int((paired | single).sum())
    if native.leading_weighing(forms, shard.k) < len(forms) or orders[:pairs] != orders[firsts:]:
        raise IncompleteError(_defect("labelling has changed a matrix"))
    places = {order: place for place, order in enumerate(set(orders))}
    kinds = np.fromiter(map(places.__getitem__, orders), np.uint16, firsts)
    own = np.append(np.zeros(pairs, bool), ~lone[single])
    balance = _hash_sum(rows[~lone]) - _hash_sum(others[~lone])
    return _Labelled(native.compress(forms), pairs, own, list(places), kinds, balance)


def _bytes_of(values: NDArray[np.integer], kind: np.dtype) -> Records:
    return values.astype(kind).view(np.uint8).reshape(len(values), kind.itemsize)


class _Listing:
    def __init__(self, n: int, k: int, engine: Engine, folder: Path | None) -> None:
        self.n, self.k, self.engine, self.folder = n, k, engine, folder
        self.records = Piles(_ORDER.itemsize + line_width(n) + _TAG.itemsize, folder)
        self.kinds: dict[int, int] = {}
        self.counts: Counter[int] = Counter()
        self.slots = self.own = self.done = 0

    def _shards(
        self, stage: str, chunks: Callable[[], Iterable[Records]], size: int, least: int, width: int
    ) -> Iterator[Records]:
        def watched() -> Iterator[Records]:
            for chunk in chunks():
                self.engine.tick(stage, lambda: ("cutting the list into shards", None))
                yield chunk

        # On a large cluster, more shards than this cost more to hand out than they save.
        even = max(least, size // (16 * self.engine.pool.size), 6 * isqrt(size))
        target = max(1, min(even, piles.CHUNK_BYTES // (2 * width)))
        return piles.shards(watched, size, target, self.folder)

    def label(self, found: Found, lone: frozenset[bytes], canonical: bool) -> None:
        shards = self._shards("groups", found.chunks, found.size, 16, key_bytes(self.n))
        jobs = (_Shard(self.n, self.k, keys, lone, canonical) for keys in shards)
        balance = done = 0

        def status() -> tuple[str, float]:
            return f"{self.counts.total()} classes labelled", done / found.size

        for job, part in self.engine.map("groups", _label, jobs, status):
            found.close()  # it was read to its end for the first shard, and its room is needed
            self._keep(part)
            balance += part.balance
            done += len(job.keys)
        if balance % 2**64 and not found.halved:
            raise NotClosed(_defect("the list is not closed under transposition"))
        if self.counts.total() > MOST_CLASSES:
            raise IncompleteError(f"a store holds at most {MOST_CLASSES} classes")

    def _keep(self, part: _Labelled) -> None:
        numbers = [self.kinds.setdefault(order, len(self.kinds)) for order in part.orders]
        kinds = np.append(part.kinds, part.kinds[: part.pairs])
        self.counts.update(dict(zip(part.orders, np.bincount(kinds).tolist(), strict=True)))
        slots = self.slots + 2 * np.arange(len(part.own))
        tags = np.append(2 * slots + _OWN_TRANSPOSE * part.own, 2 * (slots[: part.pairs] + 1))
        order = _bytes_of(np.array(numbers, int)[kinds], _ORDER)
        self.records.add(np.hstack([order, part.lines, _bytes_of(tags, _TAG)]))
        self.slots += 2 * len(part.own)
        self.own += int(part.own.sum())

    def _ranked(self) -> Iterator[Records]:
        """The records, with the group orders numbered from the largest."""
        rank = {order: place for place, order in enumerate(sorted(self.kinds, reverse=True))}
        ranks = np.array([rank[order] for order in self.kinds])
        for chunk in self.records.chunks():
            ranked, kinds = chunk.copy(), chunk[:, : _ORDER.itemsize].copy().view(_ORDER)[:, 0]
            ranked[:, : _ORDER.itemsize] = _bytes_of(ranks[kinds], _ORDER)
            yield ranked

    def order(self, writer: StoreWriter, numbers: Scatter) -> None:
        """Write the matrices, and put each one's number, from 1, into its slots."""
        total, done = self.counts.total(), 0
        shards = self._shards("ordering", self._ranked, total, 4096, self.records.width)
        last = np.zeros((0, line_width(self.n)), np.uint8)

        def status() -> tuple[str, float]:
            return f"{done} of {total} classes", done / total

        for records in self.engine.ordered("ordering", piles.in_order, shards, status):
            self.records.close()
            lines = np.vstack([last, records[:, _ORDER.itemsize : -_TAG.itemsize]])
            strings = as_strings(lines)
            if (strings[1:] == strings[:-1]).any():
                raise IncompleteError(_defect("nauty finds two of the classes equivalent"))
            writer.write(lines[len(last) :].tobytes())
            slots, own = np.divmod(records[:, -_TAG.itemsize :].copy().view(_TAG)[:, 0], 2)
            places = done + 1 + np.arange(len(records))
            numbers.put(np.append(slots, slots[own > 0] + 1), np.append(places, places[own > 0]))
            last, done = lines[-1:], done + len(records)
        if done != total:
            raise IncompleteError(_defect("sorting has lost a class"))

    def pair(self, writer: StoreWriter, numbers: Scatter) -> None:
        with closing(Scatter(self.counts.total(), self.folder)) as transposes:
            for block in numbers.blocks():
                self.engine.tick("ordering", lambda: ("pairing the transposes", None))
                partners = block.reshape(-1, 2)[:, ::-1].ravel()
                transposes.put(block[block > 0] - 1, partners[block > 0])
            for block in transposes.blocks():
                writer.write(block.astype("<u4").tobytes())


def list_found(
    n: int,
    k: int,
    found: Found,
    engine: Engine,
    folder: Path | None,
    lone: frozenset[bytes] = frozenset(),
    canonical: bool = True,
) -> Store:
    """Raises NotClosed if a class outside `lone` lacks its transpose. Scratch goes to `folder`."""
    listing = _Listing(n, k, engine, folder)
    with ExitStack() as stack:
        stack.callback(listing.records.close)
        listing.label(found, lone, canonical)
        writer = StoreWriter(stack.enter_context(nameless_file(folder)))
        numbers = stack.enter_context(closing(Scatter(listing.slots, folder)))
        listing.order(writer, numbers)
        listing.pair(writer, numbers)
        return writer.finish(n, k, sorted(listing.counts.items(), reverse=True), listing.own)


def list_classes(
    problem: Problem,
    classes: Classes,
    complete: bool,
    engine: Engine | None = None,
    canonical: bool = True,
) -> Store:
    """For classes that fit in memory. Unless the list is `complete`, transposes may be lacking."""
    n, keys, engine = problem.n, classes.keys, engine or inline_engine()
    if problem.congruent or problem.conditions:
        return list_members(problem, keys, classes.witnesses, engine, canonical)
    found, lone = Found(n, None), frozenset[bytes]()
    rows = from_bytes(found.add(classes), n)
    if not complete and keys:
        pairs = zip(to_keys(rows), to_keys(Labeller().transposed_forms(rows)), strict=True)
        lone = frozenset(key for key, other in pairs if other not in keys)
    return list_found(n, problem.k, found, engine, None, lone, canonical)


def list_in_haste(problem: Problem, found: Found, seconds: float) -> Store:
    """As many classes as this time allows, for a run that has to stop."""
    end, taken = time.monotonic() + seconds / 3, Classes(set(), found.witnesses)
    for key in found.keys:
        taken.keys.add(key)
        Labeller(problem.congruent).orders(from_bytes(key, problem.n))  # a measure of the work
        if time.monotonic() > end:
            break
    return list_classes(problem, taken, complete=False, canonical=False)
