"""Classifying the maximal self-orthogonal codes of one length."""

from collections.abc import Callable

from solver.codes import steps
from solver.codes.code import Code, check_parameters, ring_name
from solver.codes.cost import check_feasible, walk_length
from solver.codes.stages import CodeStage, Describing, Final, Lifting, Neighbouring, Subtracting
from solver.codes.store import cache_codes, stored_codes
from solver.errors import IncompleteError
from solver.work.engine import inline_engine


class CodeBuild:
    """A `solver.work.building.Build`. It reads no stored list.

    It can be complete while steps are still out; their results are then ignored.
    """

    def __init__(self, m: int, n: int) -> None:
        check_feasible(m, n)
        self.m, self.n = m, n
        self._stage: CodeStage = Lifting(n) if m == 4 else Neighbouring(m, walk_length(m, n))
        self._out: set[bytes] = set()  # the steps of this stage that await a result

    @property
    def work(self) -> Callable[[bytes], bytes]:
        return steps.work

    @property
    def complete(self) -> bool:
        return isinstance(self._stage, Final) and not self._stage.missing

    def next_step(self) -> bytes | None:
        step = None if self.complete else self._stage.next_step()
        if step is not None:
            self._out.add(step)
        return step

    def absorb(self, step: bytes, result: bytes) -> None:
        if step not in self._out:
            return
        self._out.remove(step)
        stage = self._stage
        stage.absorb(step, result.split(b"\n"))
        if not stage.missing and not isinstance(stage, Final):
            self._stage = Subtracting(stage) if stage.n > self.n else Describing(stage)
            self._out.clear()

    def status(self) -> str:
        stage = self._stage
        share = 10000 * (stage.mass - stage.missing) // stage.mass  # rounded down: 100% is done
        noun = "groups" if isinstance(stage, Describing) else "codes"
        found = f"{len(stage.orders)} {noun}, {share / 100:.2f}% of the mass"
        return f"{ring_name(self.m)} length {stage.n}: {found}"

    def codes(self) -> list[Code]:
        """One code of each class, by falling group order and then by generator matrix."""
        if not isinstance(self._stage, Final) or self._stage.missing:
            raise IncompleteError(f"the list of codes is incomplete ({self.status()})")
        return self._stage.codes()


def classify_codes(
    m: int, n: int, fresh: bool = False, progress: Callable[[str], None] | None = None
) -> list[Code]:
    """One code from each class of maximal self-orthogonal Z_m-codes of length n.

    The stored list if there is one and `fresh` is off. Otherwise it is generated, with a line to
    `progress` after each step, and cached. Either way it meets the mass formula.
    """
    check_parameters(m, n)
    if not fresh and (codes := stored_codes(m, n)) is not None:
        return codes
    build = CodeBuild(m, n)
    inline_engine().build("codes", build, report=progress)
    codes = build.codes()
    cache_codes(m, n, codes)
    return codes
