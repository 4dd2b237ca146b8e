"""The five matrices printed in M. Harada and A. Munemasa, "On the Classification of Weighing
Matrices and Self-Orthogonal Codes", entry for entry."""

import re

import numpy as np

from solver.errors import InputError
from solver.matrices.matrix import Matrix

_ROWS = {
    "W12,5": """
        +++++0000000 +-000+++0000 +0-00-00++00 +00-00-0-0+0 +000-00-0--0 0+-0000+0-0+
        0+0-0+000+-0 0+00-0+000+- 00+-0-+0000+ 00+0-0-++000 000+-000-+0+ 00000+0-+0++
    """,
    "W14,5": """
        +++++000000000 +-000+++000000 +0-00-00++0000 +00-00-0-0+000 +000-00-0--000 0+-00+00000++0
        0+0-000+00-0-0 0+00-0+000+-00 00+-0000+000+- 00+0-0000+0+0+ 000+-0-+00000- 00000+-0+00-0+
        00000+0-0+00-- 00000000+-++-0
    """,
    "W12,6": """
        ++++++000000 ++-0-00++000 +-0+-00-000+ +-00000+-0+- +00-+-000+0+ +00-000-0---
        0++0--+0-000 0+-000---0+0 00+--+-00+00 00+00--0+-+0 000+0--00+-- 000000+-+++-
    """,
    "W12,10": """
        ++++++++++00 +++++-----00 0++--0+-+-++ -0++--0+-+++ --0+++-0+-++ +--0+-+-0+++
        ++--0+-+-0++ 0+-+-0--++-+ -0+-++0--+-+ +-0+-++0---+ -+-0+-++0--+ +-+-0--++0-+
    """,
    "W14,8": """
        ++++++++000000 +-++--00++0000 +-0000+---++00 ++0-000-+0+-+0 +0-+00-00--0++ +0-00+0-0+-0--
        +00-+--+000+0- +00--00+-00--+ 0++000---+0+0+ 0+-00-+0+00+-+ 0+0+-0-00-+0-- 0+00--+0-0-0+-
        00+--+00+--+00 00+0+-0-0----0
    """,
}
NAMES = tuple(_ROWS)


def paper_matrix(name: str) -> Matrix:
    """One of "W12,5", "W14,5", "W12,6", "W12,10" and "W14,8".

    >>> paper_matrix("W12,6")[0].tolist()
    [1, 1, 1, 1, 1, 1, 0, 0, 0, 0, 0, 0]
    """
    spelt = "W" + ",".join(re.findall("[0-9]+", name))
    if spelt not in _ROWS or re.search(r"[^Ww0-9\W_]", name):
        raise InputError(f"the paper prints no matrix {name!r}; choose from {' '.join(NAMES)}")
    rows = _ROWS[spelt].split()
    return np.array([["-0+".index(sign) - 1 for sign in row] for row in rows], np.int8)
