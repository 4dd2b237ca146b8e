"""The conditions that come with a user's data: candidates, code, unbiased, group and template.

Each is a table in a standard form, and is known by that table's digest. Settings and names hold
the digest, and a folder holds the table as a file that the same option reads.
"""

import hashlib
from dataclasses import dataclass, field
from math import isqrt
from pathlib import Path

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import plural
from solver.matrices.packed import pack
from solver.problem.linear import Table, in_code

OPTIONS = "candidates", "code", "unbiased", "group", "template"
MODULI = 3, 4, 5, 7
EITHER_SIGN, UNKNOWN = 2, 3
"""With 0, 1 and -1, the entries of a template."""
SYMBOLS = "0+*?-"

_WORDS = {
    "candidates": "rows among the candidates {}",
    "code": "rows in the code {}",
    "unbiased": "rows unbiased to the matrices {}",
    "group": "the group {}",
    "template": "the template {}",
}


def _leading_signs(rows: Table) -> Table:
    return np.take_along_axis(rows, (rows != 0).argmax(axis=1)[:, None], axis=1)


def distinct_rows(rows: Table) -> Table:
    """One of each row and its negative, starting with +1, in the order of candidates."""
    rows = rows * _leading_signs(rows)
    words = pack(rows).view("<u8").reshape(len(rows), 1 + (rows.shape[1] > 32))
    order = np.lexsort(words.T)
    fresh = np.diff(words[order], axis=0, prepend=np.uint64(0)).any(axis=1)
    return np.asarray(rows[order[fresh]])


def _among(rows: Table, listed: Table) -> np.ndarray:
    return np.isin(pack(rows * _leading_signs(rows)), pack(listed))


@dataclass(frozen=True)
class Condition:
    option: str
    digest: str
    m: int | None = None
    """The modulus of a code."""
    data: Table | None = field(default=None, compare=False, repr=False)
    """None where only a saved run's settings have been read."""

    @classmethod
    def of(cls, option: str, table: Table, m: int | None = None) -> "Condition":
        content = f"{option} {m} {table.shape}".encode() + table.tobytes()
        return cls(option, hashlib.sha256(content).hexdigest()[:12], m, table)

    @property
    def table(self) -> Table:
        """A line for each row, generator or permutation. A permutation is as `inspect` has it."""
        if self.data is None:
            raise InputError(f"the data of {self.option}= is not at hand; give its file")
        return self.data

    @property
    def file_name(self) -> str:
        return f"given-{self.option}-{self.digest}.txt"

    @property
    def ring(self) -> str:
        """Of a code."""
        return "Z4" if self.m == 4 else f"F{self.m}"

    def __str__(self) -> str:
        return _WORDS[self.option].format(self.digest) + f" over {self.ring}" * bool(self.m)

    def summary(self) -> str:
        """Enough for a user to see whether the table is the one that was meant."""
        table, (count, n) = self.table, self.table.shape
        if self.option == "code":
            # In the Howell form a row that starts with 2 gives a factor 2, and any other one m.
            twos = int((_leading_signs(table) == 2).sum()) if self.m == 4 else 0
            size = f"with 2^{2 * count - twos} words" if self.m == 4 else f"of dimension {count}"
            return f"a code over {self.ring} of length {n}, {size}"
        if self.option == "template":
            known, signs = int((table <= 1).sum()), int((table == EITHER_SIGN).sum())
            return f"{known} of {n * n} entries known" + f", and {signs} up to sign" * bool(signs)
        if self.option == "unbiased":
            return f"{plural(count // n, 'matrix', 'matrices')} of order {n}"
        if self.option == "group":
            return f"{plural(count, 'generator')} on {n} columns"
        return f"{plural(count, 'distinct row')} up to sign"

    def text(self) -> bytes:
        head = f"# format weighing-solver/given 1: {self.option}, order {self.table.shape[1]}\n"
        head += f"# over {self.ring}\n" * bool(self.m)
        if self.option in ("code", "group"):
            lines = (" ".join(map(str, line)) + "\n" for line in self.table.tolist())
            return (head + "".join(lines)).encode()
        symbols = np.frombuffer(SYMBOLS.encode(), np.uint8)[self.table]
        return head.encode() + np.pad(symbols, ((0, 0), (0, 1)), constant_values=10).tobytes()

    def allows(self, rows: Table, k: int) -> np.ndarray:
        """For a condition on single rows, which of these meet it."""
        if self.option == "candidates":
            return _among(rows, self.table)
        if self.m:
            return in_code(rows, self.table, self.m)
        products = np.abs(rows.astype(np.float32) @ self.table.T.astype(np.float32))
        return np.asarray(((products == 0) | (products == isqrt(k))).all(axis=1))

    def met_by(self, stack: Table, k: int) -> np.ndarray:
        """For each of some weighing matrices, whether it meets the condition as it stands."""
        count, n, _ = stack.shape
        table, met = self.table, np.ones(count, bool)
        if self.option == "template":
            fits = (stack == table) | (table == UNKNOWN) | ((table == EITHER_SIGN) & (stack != 0))
            return np.asarray(fits.all(axis=(1, 2)))
        if self.option != "group":
            return np.asarray(self.allows(stack.reshape(-1, n), k).reshape(count, n).all(axis=1))
        for moves in table:
            moved = stack[:, :, np.abs(moves) - 1] * np.sign(moves)
            met &= (np.abs(moved.astype(np.float32) @ stack.mT).max(axis=2) == k).all(axis=1)
        return met


def kept_copy(option: str, folder: Path) -> Path | None:
    """The file that a run has left in its folder, if there is just one."""
    copies = list(folder.glob(f"given-{option}-*.txt"))
    return copies[0] if len(copies) == 1 else None
