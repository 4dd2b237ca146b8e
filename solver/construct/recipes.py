"""A recipe says how to make a matrix: a step's name and its arguments, which may be recipes."""

import json
from collections.abc import Callable, Iterator
from functools import reduce
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from solver.construct import algebraic, arrays, plugging, products
from solver.matrices.blocks import block_diagonal
from solver.matrices.matrix import LARGEST_ORDER, Matrix, weights

Recipe: TypeAlias = dict[str, list[Any]]
"""It has one key, such as {"kronecker": [{"paley1": [11]}, {"identity": [2]}]}."""


class Step(NamedTuple):
    make: Callable[..., Any]
    """It may change its arguments: at order 32768 there is no room for copies."""
    parameters: str
    meaning: str
    uses: tuple[str, ...] = ()
    """The steps that its meaning names."""


_BOOK = "Geramita and Seberry, Orthogonal Designs, 1979"
_R = "R reverses the columns"

STEPS = {
    "identity": Step(lambda n: np.eye(n, dtype=np.int8), "n", "the identity matrix"),
    "direct_sum": Step(block_diagonal, "A, B, …", "the block diagonal matrix"),
    "copies": Step(
        lambda m, W: block_diagonal(*[W] * m), "m, W", "the direct sum of m copies of W"
    ),
    "sylvester": Step(
        lambda m: reduce(
            lambda H, S: arrays.kron(S, H), [np.array([[1, 1], [1, -1]], np.int8)] * m
        ),
        "m",
        "the Kronecker product of m copies of (1 1; 1 -1) (Sylvester 1867)",
    ),
    "kronecker": Step(arrays.kron, "A, B", "the Kronecker product (Hadamard 1893)"),
    "plus_identity": Step(arrays.add_identity, "S", f"S + I, for a skew S ({_BOOK})"),
    "doubled": Step(
        arrays.doubled, "W, X, Y", f"X⊗W + Y⊗I, with a slash between the rows of X and Y ({_BOOK})"
    ),
    "bordered": Step(arrays.bordered, "W, d, s", f"(dI W; sWᵀ -sdI) ({_BOOK})"),
    "reversed": Step(lambda W: W[:, ::-1], "W", "W with its columns in reverse order"),
    "conference": Step(
        algebraic.conference,
        "q",
        "the quadratic character of a - b, for a and b among 0, 1, x, x², … in GF(q) with x "
        "primitive, under a row of ones and beside a column of χ(-1), with corner 0 (Paley 1933)",
    ),
    "paley1": Step(
        algebraic.paley1,
        "q",
        "conference(q) + I, with the first row negated and the columns of b and -b exchanged "
        "(Paley 1933)",
        ("conference",),
    ),
    "paley2": Step(
        algebraic.paley2,
        "q",
        "(C+I C-I; C-I -C-I) for C = conference(q) (Paley 1933)",
        ("conference",),
    ),
    "projective": Step(
        algebraic.projective,
        "q, d",
        "made of the points xⁱ of PG(d-1,q), with x primitive in GF(qᵈ). For odd q it is the "
        "negacyclic matrix of the quadratic character of Tr(xⁱ), or for odd d the circulant with "
        "every other sign changed. For even q it is the circulant whose entry i is 1, 0 or -1 as "
        "the hyperplane Tr(y/xⁱ) = 0 cuts the quadric Tr(y^(q+1)) = 0 in a hyperbolic quadric, a "
        "cone or an elliptic one (Seberry Wallis and Whiteman 1975; Jungnickel and Kharaghani, "
        "Balanced generalized weighing matrices and their applications, 2004)",
    ),
    "circulant": Step(arrays.circulant, "row", "the circulant with this first row"),
    "negacyclic": Step(
        arrays.negacyclic, "row", "the circulant, with the entries below its diagonal negated"
    ),
    "two_blocks": Step(arrays.two_blocks, "A, B, s", f"(A B; sBᵀ -sAᵀ) ({_BOOK})"),
    "goethals_seidel": Step(
        arrays.goethals_seidel,
        "A, B, C, D",
        f"(A BR CR DR; -BR A DᵀR -CᵀR; -CR -DᵀR A BᵀR; -DR CᵀR -BᵀR A), where {_R} "
        "(Goethals and Seidel 1970)",
    ),
    "propus": Step(
        arrays.propus,
        "A, B, D",
        f"(-A BR BR DR; BR DᵀR A -BᵀR; BR A -DᵀR BᵀR; DR -BᵀR BᵀR A), where {_R} "
        "(Seberry and Balonin, arXiv 1512.01732)",
    ),
    "developed": Step(
        arrays.developed,
        "rows, moves",
        "the matrix that each move keeps, from the first row of each orbit. A move lists signed "
        "rows and then signed columns, as `inspect` does. A search under that group found the rows",
    ),
    "zero_diagonal": Step(
        lambda W: arrays.permute_columns(W, arrays.zero_places(W)),
        "W",
        "W with its columns permuted by a perfect matching of its zeros (König 1916)",
    ),
    "coprime": Step(
        arrays.coprime,
        "A, B",
        "the circulant whose first row is the product of the repeated first rows of two circulants "
        f"of coprime orders ({_BOOK})",
    ),
    "elementary": Step(
        arrays.elementary,
        "row, p",
        "the matrix whose entry (x, y) is row[y - x], for indices as vectors of digits in base p",
    ),
    "abelian": Step(
        arrays.abelian,
        "row, a, b, …",
        "the matrix whose entry (x, y) is row[y - x], for indices in Z_a × Z_b × …, in their order",
    ),
    "framed": Step(
        arrays.framed,
        "X, K, T, L",
        "(K T⊗j; L⊗jᵀ X), where j is a row of ones a quarter as long as X, with a slash between "
        "the rows of K, T and L",
    ),
    "published": Step(
        lambda made, _: made, "X, source", "X, whose rows are not ours but that source's"
    ),
    "sequences": Step(plugging.sequences, "a, b, …", "these sequences"),
    "golay_product": Step(
        plugging.golay_product,
        "P, Q",
        "the Golay pair c⊗p + d'⊗q, d⊗p - c'⊗q, for Golay pairs P = (p+q, p-q) and Q = (c, d), "
        "where ' reverses (Turyn 1974)",
    ),
    "turyn_base": Step(
        plugging.turyn_base,
        "T",
        "the base sequences (z, w), (z, -w), x, y, for Turyn-type sequences T = x, y, z, w "
        "(Turyn 1974; Kharaghani and Tayfeh-Rezaie 2005)",
    ),
    "t_sequences": Step(
        plugging.t_sequences,
        "…",
        "the T-sequences ((a±b)/2, zeros) and (zeros, (c±d)/2), for base sequences a, b, c, d or "
        "two Golay pairs (Turyn 1974)",
    ),
    "turyn_williamson": Step(
        algebraic.turyn_williamson,
        "q",
        "the Williamson sequences 1+a, 1-a, b, b of length m = (q+1)/2, where a and b take the "
        "quadratic character of Tr(xⁱ) in GF(q²) at every fourth i from m and from 2m (Turyn 1972)",
    ),
    "williamson": Step(
        plugging.williamson,
        "S",
        "(A B C D; -B A -D C; -C D A -B; -D -C B A), for the symmetric circulants with first rows "
        "S (Williamson 1944)",
    ),
    "cooper_wallis": Step(
        plugging.cooper_wallis,
        "T, S",
        "goethals_seidel of the four sums of Tj⊗Wij over j, where Tj is the circulant of the j-th "
        "T-sequence and Wij are the blocks of williamson(S) (Cooper and Wallis 1972)",
        ("goethals_seidel", "williamson"),
    ),
    "miyamoto": Step(
        products.miyamoto,
        "K",
        "(M 0; 0 M)⊗(1 1; 1 1) + (I K; -Kᵀ I)⊗(1 -1; -1 1) with a border of four rows and columns, "
        "where K is a Hadamard matrix of order q - 1 and M has the quadratic character of a - b "
        "for nonzero a and b in GF(q) (Miyamoto 1991)",
    ),
    "agaian": Step(
        products.agaian,
        "H, K",
        "(A+B)/2⊗L + (A-B)/2⊗M, for Hadamard matrices H = (A B) and K = (L; M) (Agaian 1985)",
    ),
    "craigen_seberry_zhang": Step(
        products.craigen_seberry_zhang,
        "A, B, C, D",
        "agaian((S P), (Q; R)), where S and P are agaian of the left half of A with the top of B "
        "and of the other halves, and Q, R likewise of C, D (Craigen, Seberry and Zhang 1992)",
        ("agaian",),
    ),
    "szekeres": Step(
        algebraic.szekeres,
        "q",
        "(A B; -Bᵀ Aᵀ) with a border of two rows and columns, where A and B are ±1 on "
        "complementary difference sets of quartic or octic classes in GF(q) (Szekeres 1969; "
        "Whiteman 1971)",
    ),
    "spence": Step(
        algebraic.spence,
        "q",
        "goethals_seidel of the circulants of two complementary difference sets, and of "
        "projective(q, 3) with its zeros made 1 and made -1 (Spence 1975)",
        ("goethals_seidel", "projective"),
    ),
    "mathon": Step(
        algebraic.mathon,
        "q",
        "the conference matrix whose core has a block for each a and b in GF(q+2), made from the "
        "classes of parallel lines of GF(q)² that a - b and b - a name (Mathon 1978)",
    ),
    "squared_core": Step(
        products.squared_core,
        "C",
        "S⊗S + I⊗J - J⊗I with a border of ones and corner 0, where S is the core of the conference "
        "matrix C (Belevitch 1950; Turyn 1971)",
    ),
}


# All other steps take weighing matrices.
_OF_BLOCKS = "two_blocks", "goethals_seidel", "propus", "framed"


def evaluate(recipe: Recipe) -> Any:
    """A matrix or a list of sequences. The factors of a matrix that is too large for an exact
    check get one here, where they are small enough."""
    ((name, arguments),) = recipe.items()
    values = [evaluate(a) if isinstance(a, dict) else a for a in arguments]
    made = STEPS[name].make(*values)
    if len(made) > LARGEST_ORDER and name not in _OF_BLOCKS:
        factors = (W for W in values if isinstance(W, np.ndarray) and len(W) <= LARGEST_ORDER)
        if not all(weights(W[None])[0] for W in factors):
            raise AssertionError(f"a factor of {name} is no weighing matrix")
    return made


def build(recipe: Recipe) -> Matrix:
    return np.asarray(evaluate(recipe), np.int8)


def formula(recipe: Recipe) -> str:
    ((name, arguments),) = recipe.items()
    parts = (
        formula(a)
        if isinstance(a, dict)
        else json.dumps(a, separators=(",", ":"), ensure_ascii=False)
        for a in arguments
    )
    return f"{name}({', '.join(parts)})"


def _names(recipe: Recipe) -> Iterator[str]:
    ((name, arguments),) = recipe.items()
    yield name
    yield from STEPS[name].uses
    for argument in arguments:
        if isinstance(argument, dict):
            yield from _names(argument)


def explained(recipe: Recipe) -> str:
    """The formula, and then a line on each step in it."""
    lines = [
        f"{name}({STEPS[name].parameters}) is {STEPS[name].meaning}."
        for name in dict.fromkeys(_names(recipe))
    ]
    return "\n".join([formula(recipe), *lines])
