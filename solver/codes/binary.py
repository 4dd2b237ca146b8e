"""The maximal self-orthogonal binary codes. They hold the patterns of zeros, and no signs.

There are few of them, 16 of length 20 and 261 of length 28, so they are made when they are needed.
"""

from functools import cache

from solver.codes.build import CodeBuild
from solver.codes.code import Code
from solver.work.engine import inline_engine


def generation_seconds(n: int) -> float:
    return float(0.05 * 2 ** (n + 2 * (n % 2) - 20))


@cache
def binary_codes(n: int) -> list[Code]:
    """One of each class, by falling group order. The groups change no signs."""
    inline_engine().build("codes", build := CodeBuild(2, n))
    return build.codes()
