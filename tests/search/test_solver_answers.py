import numpy as np
import pytest

from solver.matrices.packed import pack
from solver.native._core import Cube
from solver.search.answers import AskedFormula, BadAnswer, read_models, solutions


@pytest.mark.parametrize(
    "text, models",
    [
        ("c hello\ns UNSATISFIABLE\n", []),
        ("UNSAT\n", []),
        ("s SOLUTIONS 0\n", []),
        ("|  12 | 3 |\nrestarts : 1\n\nUNSATISFIABLE\n", []),
        ("s SATISFIABLE\r\nv 1 -2\r\nc between\r\nv 3 0\r\n", [[1, -2, 3]]),
        ("SAT\n1 -2 3 0\n", [[1, -2, 3]]),
        ("1 -2 3 0\n", [[1, -2, 3]]),
        ("v 1 -2 0\ns SATISFIABLE\n", [[1, -2]]),
        ("s SATISFIABLE\nv 1 0\ns SATISFIABLE\nv -1 0\ns UNSATISFIABLE\n", [[1], [-1]]),
        ("s SATISFIABLE\nv 1 0\nv -1 0\ns SOLUTIONS 2\n", [[1], [-1]]),
    ],
)
def test_reads(text, models):
    assert read_models(text) == models


@pytest.mark.parametrize(
    "text",
    [
        "",
        "c s UNSATISFIABLE\n",
        "s UNKNOWN\n",
        "INDET\n",
        "s SOLUTIONS 3\n",
        "s SOLUTIONS\n",
        "s UNSATISFIABLE\ns UNKNOWN\n",
        "s SATISFIABLE\n",
        "s SATISFIABLE\ns UNSATISFIABLE\n",
        "s SATISFIABLE\nv 1 x 0\n",
        "s SATISFIABLE\nv 1 2\ns SATISFIABLE\nv 3 0\n",
        "SAT\n1 2 -",
    ],
)
def test_refuses(text):
    with pytest.raises(BadAnswer):
        read_models(text)


@pytest.mark.parametrize("whole", ["s UNSATISFIABLE", "s SATISFIABLE\nv 10 -20\nv 30 0"])
def test_no_beginning_of_an_answer_is_an_answer(whole):
    for length in range(len(whole)):
        with pytest.raises(BadAnswer):
            read_models(whole[:length])


def test_models_are_held_against_the_clauses():
    formula = AskedFormula(3, 2, [[1, 2], [-1, -2], [-1, 3]])
    assert formula.choice([1, -2, 3]) == formula.choice([1, -2]) == (1,)
    for model in [1, 2, 3], [-1, -2], [1, -2, -3], [2, -2], [1, -2, 4]:
        with pytest.raises(BadAnswer):
            formula.choice(model)


def test_rows_must_make_a_weighing_matrix():
    rows = np.sort(
        pack(np.array([[1, 1, 0, 0], [1, -1, 0, 0], [0, 0, 1, 1], [0, 0, 1, -1], [0, 1, 1, 0]]))
    )
    cube = Cube(4, 2, rows[:0], rows, [], np.zeros((0, 4), np.uint8))
    assert sorted(*solutions(cube, [(1, 2, 4, 5)]).tolist()) == rows[[0, 1, 3, 4]].tolist()
    for choice in (), (1,), (1, 2, 3, 4), (1, 1, 4, 5), (1, 2, 4, 6), (1, 2, 3, 4, 5):
        with pytest.raises(BadAnswer):
            solutions(cube, [choice])
