"""That no partial matrix is missing, by double counting from each level to the next.

Count the pairs (labelled partial matrix of j + 1 rows, a row that can be its last). A class of j
rows gives its size times its extensions, which needs no canonical form. A class of j + 1 rows gives
its size times those rows. Sizes come from the groups. This is the check of Kaski and Östergård.
"""

import json
from collections.abc import Sequence
from fractions import Fraction
from functools import partial
from math import inf
from operator import mul

from solver.covers.partials import Family, labelled, read_step
from solver.errors import Fault
from solver.matrices.packed import Rows, core, to_keys
from solver.work.engine import Engine, Memory

_PER_STEP = 100
_TAG = 254  # it changes with the meaning of a result, since a stopped `verify` has kept some


def _count(n: int, k: int, step: bytes) -> bytes:
    """A step is a tag, whether to extend, and a step of the build."""
    (family, table), native = read_step(n, k, step[2:]), core(n)
    sizes, longer = labelled(family, table), Fraction()
    for rows, size in zip(table, sizes, strict=True) if step[1] else ():
        longer += size * sum(native.extensions(family, rows, inf)[1].tolist())
    shorter = sum(map(mul, sizes, native.last_rows(family, table)))
    canonical = not table.size or bool((native.partial_forms(family, table) == table).all())
    return json.dumps([str(shorter), str(longer), canonical]).encode()


def _level(
    family: Family, table: Rows, extend: bool, engine: Engine, memory: Memory | None
) -> tuple[Fraction, Fraction]:
    """The pairs that the labelled partial matrices make with shorter ones, and with longer ones."""
    rows, shorter, longer = table.shape[1], Fraction(), Fraction()
    steps = (
        bytes([_TAG, extend]) + family.head(rows) + table[start : start + _PER_STEP].tobytes()
        for start in range(0, len(table), _PER_STEP)
    )
    distinct = not rows or len(set(to_keys(table))) == len(table)

    def status() -> tuple[str, None]:
        return f"counting the partial matrices of {rows} rows", None

    work = partial(_count, family.n, family.k)
    for _, result in engine.steps("cover", work, steps, status, memory):
        down, up, canonical = json.loads(result)
        shorter, longer = shorter + Fraction(down), longer + Fraction(up)
        distinct &= canonical
    if not distinct:
        raise Fault(f"a partial matrix of {rows} rows is listed twice, or not in canonical form")
    return shorter, longer


def check_levels(
    family: Family, levels: Sequence[Rows], engine: Engine, memory: Memory | None
) -> Fraction:
    """The number of labelled seeds. Level j has j rows, and the last holds the seeds."""
    expected = Fraction()
    for rows, table in enumerate(levels):
        found, longer = _level(family, table, rows + 1 < len(levels), engine, memory)
        if found != expected:
            raise Fault(
                f"there are {expected} ways to reach the partial matrices of {rows} rows, but the "
                f"{len(table)} classes stand for {found}"
            )
        expected = longer
    return found / rows  # any row of a seed can be its last
