"""Which cases the catalogue holds, and what others have published for them."""

EVERY_WEIGHT_TO = 21

CASES = [(n, k) for n in range(1, EVERY_WEIGHT_TO + 1) for k in range(1, n + 1)] + [
    *((22, k) for k in (1, 2, 4, 5, 8, 9, 16, 17, 18, 20)),
    *((24, k) for k in (*range(1, 8), 21, 22, 23, 24)),
    (26, 25),
    *((28, k) for k in (27, 28)),
    (30, 29),
]

COMPLEX_ORDERS = {3: 18, 4: 14, 6: 11}
"""By q, the order up to which `table` has a line for every weight, be it known or not."""

PAPER = "Harada and Munemasa"

# Order -> weight -> count, from the tables of "On the Classification of Weighing Matrices and
# Self-Orthogonal Codes", as printed there.
_IN_PAPER = {
    6: {5: 1},
    8: {5: 1},
    10: {5: 1},
    12: {1: 1, 2: 1, 3: 1, 4: 5, 5: 3, 6: 8, 7: 3, 8: 7, 9: 4, 10: 5, 11: 1, 12: 1},
    13: {9: 8},
    14: {1: 1, 2: 1, 4: 3, 5: 3, 8: 66, 9: 7, 10: 19, 13: 1},
    15: {1: 1, 4: 6, 9: 37},
    16: {5: 4, 6: 30, 9: 704, 10: 670, 12: 279, 15: 1},
    17: {1: 1, 4: 3, 9: 2360, 16: 1},
    18: {5: 5, 9: 11891},
    20: {5: 7, 6: 49, 18: 53},
    24: {6: 190},
}

PUBLISHED = {
    (n, k): (count, PAPER) for n, counts in _IN_PAPER.items() for k, count in counts.items()
} | {(n, n): (count, "OEIS A007299") for n, count in {20: 3, 24: 60, 28: 487}.items()}

# I + W is a skew Hadamard matrix for each skew W(n,n-1), so the counts are the same.
PUBLISHED_SKEW = {(24, 23): (16, "OEIS A001119"), (28, 27): (65, "arXiv 2402.11074")}

# q -> order -> classes of BH(n,q), from Lampio, Östergård and Szöllősi, "Orderly generation of
# Butson Hadamard matrices".
_BUTSON = {
    3: {9: 3, 12: 2, 18: 85, 21: 72},
    4: {8: 15, 10: 10, 12: 319, 14: 752, 16: 1786763},
    6: {7: 2, 8: 36, 9: 17, 10: 34, 12: 8703, 14: 167776},
    8: {8: 143, 10: 60},
}

PUBLISHED_COMPLEX = {
    q: {(n, n): (count, "arXiv 1707.02287") for n, count in counts.items()}
    for q, counts in _BUTSON.items()
}
