"""Bad input is refused with its place and cause; nothing is dropped or misread."""

import io
import random

import numpy as np
import pytest

from solver.construct.constructions import kronecker
from solver.errors import InputError
from solver.formats.reading import source
from solver.formats.reading.bulk import read_bulk
from solver.formats.reading.found import Parsed
from solver.formats.reading.source import load, parse
from solver.formats.reading.text import read_text
from solver.formats.writing import FORMATS, render
from solver.matrices.paper import paper_matrix

GOOD = "1 1 1 1\n1 -1 1 -1\n1 1 -1 -1\n1 -1 -1 1\n"
H2 = np.array([[1, 1], [1, -1]], np.int8)
H4 = kronecker(H2, H2)


def npy(array):
    stream = io.BytesIO()
    np.save(stream, array)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "f: is empty"),
        ("hello\nworld", "line 1: holds no matrix"),
        (GOOD.replace("1 1 -1 -1", "1 1 -1"), "line 3: ragged row: row 3 has 3 entries"),
        (GOOD.replace("1 1 1 1", "1 1 1"), "line 1: ragged row"),
        ("++++\n+-+\n++--\n+--+", "line 2: ragged row"),
        (GOOD.replace("1 1 -1 -1", "1 l -1 -1"), "line 3: foreign symbol 'l' as entry 2"),
        (GOOD.replace("1 1 -1 -1", "I 1 -1 -1"), "line 3: foreign symbol 'I'"),
        ("++++\n+-x-\n++--\n+--+", "line 2: foreign symbol 'x'"),
        (GOOD + "\n2 0\n0 2\n", "line 6: foreign symbol '2'"),
        (GOOD + "\n" + GOOD.replace("1", "0.4"), "line 6: foreign symbol '0.4'"),
        ("1 1\n1 -0.99999999999999999999", "line 2: foreign symbol"),
        (GOOD + "1 1 1 1", "line 1: not square: 5 rows of 4 entries"),
        (GOOD + "\n1 1 1 1", "line 6: not square: 1 row of 4 entries"),
        (GOOD.replace("-1\n1 1", "-1\nPage two\n1 1"), "line 3, 'Page two', is no row"),
        ("1\n1\n-1\n1", "line"),
        ("1,1,0,0\n1,-1,0,0\n,,1,1\n,,1,-1", "line 3: the row starts with an empty cell"),
        ("1,0,0\n0,,1\n0,1,0", "line 2: entry 2 is empty"),
        ("T\n" + GOOD.replace("1 -1 -1 1", "1 -1 1 1"), "lines 2 and 5: rows 1 and 4 are not orth"),
        (GOOD + "\n" + GOOD.replace("1 -1 -1 1", "1 -1 -1 0"), "line 9: in matrix 2, row 4 has we"),
        ("1,0,0\n#N/A,0,1\n0,1,0", "line 2: '#N/A' is a spreadsheet's error"),
        ("0 0\n0 0", "every entry is 0"),
        ("1 1 1 1\n1 0 1 0\n1 1 0 0\n1 0 1 1", "Nor is it a Hadamard matrix"),
        (f"<<<<<<< ours\n{GOOD}=======\n{GOOD}>>>>>>> theirs", "line 1: '<<<<<<< ours' is a merge"),
        (f"Columns 1 through 4\n{GOOD}", "cut into pieces"),
        (f"{GOOD}/* rest\n{GOOD}", "line 5: the comment /* is never closed"),
        ("[[1, 1],\n [1, -1]", "line 1: a bracket is never closed"),
        ("W := [[1, 1],\n [1, -1}];", "line 2: '[' is closed by '}'"),
        ("W := [[1, 1],\n -[1, -1]];", "line 2: '-' stands between rows"),
        ("W := [[1, 1], [1, -1], [1, 1], [1, -1]];", "not square: 4 rows of 2"),
        ("Matrix(2, 2, [1, 1, 1])", "3 entries do not fill 2 rows of 2"),
        ("Matrix(1, 4, [1, 1, 1, -1])", "not square: 1 row of 4"),
        (str(np.eye(40, dtype=int)), "line"),
        ("W = -[1 1; -1 1]", "nothing is evaluated"),
        ("W = 2*[1 1; -1 1]", "nothing is evaluated"),
        ("W = [1 1; -1 1]'", "nothing is evaluated"),
        ("W = np.array([[1, 1], [-1, 1]]).T", "nothing is evaluated"),
        ("W = -np.array([[1, 1], [-1, 1]], dtype=int)", "nothing is evaluated"),
        ("W = [[1, 1], [-1, 1]] * [[1, 1], [-1, 1]]", "nothing is evaluated"),
        ("W := TransposedMat([[1, 1], [-1, 1]]);", "nothing is evaluated"),
        ("W := TransposedMat(\n[[1, 1], [-1, 1]]);", "nothing is evaluated"),
        ("{{1, 1}, {-1, 1}} // Transpose", "nothing is evaluated"),
        ("\\begin{pmatrix}1&1\\\\-1&1\\end{pmatrix}^T", "nothing is evaluated"),
        ("W=-\\begin{pmatrix}1&1\\\\-1&1\\end{pmatrix}", "nothing is evaluated"),
        ("\\begin{pmatrix}1&1\\\\\n-1&a\\end{pmatrix}", "line 2: foreign symbol 'a'"),
        ("\\begin{pmatrix}1&1\\\\-1&1", "\\end{pmatrix} is missing"),
        ("\\begin{pmatrix}1\\end{pmatrix}\n" + GOOD, "line 2: a row outside the LaTeX"),
        ('{"matrix": [[1, 1],\n[1, -1]]', "line 2: not valid JSON"),
        ('{"matrix": [[1, 1],\n[1, true]]}', "line 2: foreign symbol 'true'"),
        ('{"matrix": [[1, 1],\n[1, 1]]}', "lines 1 and 2: rows 1 and 2 are not orthogonal"),
        ('{"matrix": [[1]], "matrix": [[-1]]}', "'matrix' is given twice"),
        ('[{"matrix": [[1]]}, {"matrix": null}]', "'null' stands where a matrix should"),
        ('{"A": [[1]], "B": [[2, 0], [0, 2]]}', "foreign symbol '2'"),
        ("[[[1]], [[2, 0], [0, 2]]]", "foreign symbol '2'"),
        ('{"n": 4}', "holds no matrix"),
        (b"PK\x03\x04rest", "save it as CSV"),
        (bytes(range(256)), "not a text file"),
        (npy(np.array([[1, None]], object)), "an array of object"),
        (npy(H4)[:-3], "not what the .npy header says"),
        (npy(257 * H4.astype(int)), "row 1, column 1 holds 257"),
        ("+" * 3000, "past the limit of order 2048"),
        ("[" * 100 + "1, 1" + "]" * 100, "past the limit of 32 levels"),
        ("W = " + "[" * 100 + "1, 1" + "]" * 100, "past the limit of 32 levels"),
        ('{"a":' * 100_000, "past the limit of 32 levels"),
    ],
    ids=lambda value: repr(value)[:40],
)
def test_refusal_names_place_and_cause(text, message):
    with pytest.raises(InputError) as refusal:
        parse(text.encode() if isinstance(text, str) else text, "f")
    assert str(refusal.value).startswith("f")
    assert message in str(refusal.value)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big").open("wb") as stream:
        stream.truncate(source.LARGEST_FILE + 1)
    with pytest.raises(InputError, match="past the limit of 512 MiB"):
        load(tmp_path / "big")


PIECES = [*"01-+.,;:\n\t []{}()\"'#%&\\|=*xe", "-1", "\n\n", "\\\\", "\u2212", "\0", "null", "1e9"]


def mutated(data, rng):
    for _ in range(rng.choice([1, 1, 2, 5])):
        start = rng.randrange(len(data) + 1)
        end = start + rng.choice([0, 0, 1, 1, 2, 9, 40])
        new = rng.choice([b"", rng.choice(PIECES).encode(), rng.randbytes(1), data[start:end] * 2])
        data = data[:start] + new + data[end:]
    return data


@pytest.mark.parametrize("rounds", [400, pytest.param(20_000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("form", FORMATS)
def test_fuzz_gives_results_or_clean_refusals(form, rounds):
    rng = random.Random(form)
    pair = [H4, -H4] if FORMATS[form].hadamard_only else [H4, kronecker(H2, np.eye(2))]
    seeds = [render(pair, form), render(pair[0], form)]
    if form == "json":
        seeds.append(b'{"n": 4, "classes": [{"matrix": %s}, {"matrix": ["++", "+-"]}]}' % seeds[1])
    refused = 0
    for _ in range(rounds):
        try:
            found = parse(mutated(rng.choice(seeds), rng), "f", form == "hex")
        except InputError as error:
            assert str(error).startswith("f") and str(error).isprintable()
            refused += 1
            continue
        for W in found.matrices:
            gram = W.astype(int) @ W.T
            assert gram[0, 0] and np.array_equal(gram, gram[0, 0] * np.eye(len(W)))
    assert 0 < refused < rounds


@pytest.mark.parametrize("form", [name for name in FORMATS if name not in ("npy", "binary", "hex")])
def test_no_lost_or_foreign_character_changes_a_list_unnoticed(form):
    pair = [H4.tolist(), kronecker(H2, np.eye(2)).tolist()]
    data = render(pair, form)
    for place in range(len(data)):
        for new in (b"", b"x", b"7"):
            try:
                found = parse(data[:place] + new + data[place + 1 :], "f")
            except InputError:
                continue
            assert [W.tolist() for W in found.matrices] == pair, (place, new)


@pytest.mark.parametrize("form", ["signs", "rows", "csv", "tsv"])
def test_the_quick_way_agrees_with_the_general_one(form):
    rng = random.Random(1)
    data = b"# a list\n" + render([paper_matrix("W12,5"), paper_matrix("W12,6")], form)
    taken = 0
    for attempt in range(1500):
        text = (mutated(data, rng) if attempt else data).decode("latin-1")
        quick, general = Parsed("f"), Parsed("f")
        if "/*" not in text and read_bulk(text, quick):
            taken += 1
            read_text(text, general, hexadecimal=False)
            assert np.array_equal(quick.matrices, general.matrices)
            assert list(map(list, quick.lines)) == general.lines
    assert taken > 20
