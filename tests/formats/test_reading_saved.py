"""Matrices as programs save them: scaled, sparse, by edges, in notebooks and among other data."""

import io
import json
import shlex
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse

import solver
from solver.errors import InputError
from solver.formats.reading import source
from solver.formats.reading.containers import matlab, workbooks
from solver.formats.reading.layouts.table import SquareTable

W = solver.paper_matrix("W12,6")  # not symmetric, so a reading by columns shows
S = solver.find(6, 5, structure="symmetric").matrix
K = solver.find(8, 7, structure="skew").matrix
BAD = W * np.where(np.arange(144).reshape(12, 12) == 3, -1, 1)


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def table(M, cell="{}", gap=" ", before=""):
    return "".join(before + gap.join(map(cell.format, row)) + "\n" for row in M.tolist())


def edges(M, line="{} {} {}\n", first=1):
    return "".join(line.format(i + first, j + first, M[i, j]) for i, j in np.argwhere(M))


def market(M, **options):
    return saved(lambda stream: scipy.io.mmwrite(stream, M, **options))


def mat(**variables):
    return saved(lambda stream: scipy.io.savemat(stream, variables))


def notebook(source, output):
    outputs = [{"output_type": "execute_result", "data": {"text/plain": output.splitlines(True)}}]
    cells = [
        {"cell_type": "markdown", "source": "# Notes"},
        {"cell_type": "code", "source": source, "outputs": outputs},
    ]
    return json.dumps({"cells": cells, "nbformat": 4}, indent=1)


def knitted(M, mark):
    head = f"{mark}      " + " ".join(f"[,{j + 1}]" for j in range(len(M))) + "\n"
    return head + "".join(f"{mark} [{i + 1},] {table(M[i : i + 1])}" for i in range(len(M)))


CODE = """sizes = [4, 8, 12, 20]
pairs = {{4, small}, {8, large}};
plt.plot([1, 2, 3], [5, 7, 11])
corner = np.zeros([3, 3])
shape = [12, 12]
print(M[0, 1], M[1, 0])
"""
ZEROS = np.zeros((1, 6), int)
CASES = {
    "scaled": (table(W / 6**0.5, "{:.4f}"), W, "scaled by √6"),
    "scaled, rounded zeros": (table(W / 6**0.5 + 1e-17, "{:.18e}", ","), W, "scaled"),
    "scaled, two decimals": (table(W / 6**0.5, "{:.2f}", ";").replace(".", ","), W, "scaled"),
    "scaled, brackets": (repr(W / 6**0.5), W, "scaled"),
    "scaled, json": (json.dumps((W / 6**0.5).tolist()), W, "scaled"),
    "scaled, npy": (saved(lambda s: np.save(s, (W / 6**0.5).astype(np.float16))), W, "scaled"),
    "market": (market(scipy.sparse.coo_array(W * 1.0)), W, None),
    "market, array": (market(W.astype(int)), W, None),
    "market, symmetric": (market(scipy.sparse.coo_array(S * 1.0), symmetry="symmetric"), S, None),
    "market, symmetric array": (market(S * 1.0, symmetry="symmetric"), S, None),
    "market, skew array": (market(K * 1.0, symmetry="skew-symmetric"), K, None),
    "market, pattern": (market(scipy.sparse.eye(3), field="pattern"), np.eye(3), None),
    **{
        kind: (saved(lambda s, M=make(W): scipy.sparse.save_npz(s, M)), W, None)  # noqa: B008
        for kind, make in [("csr", scipy.sparse.csr_array), ("coo", scipy.sparse.coo_matrix)]
    },
    "printed sparse": (str(scipy.sparse.coo_array(S)), S, "passed over"),
    "arcs": (edges(W), W, None),
    "arcs after sizes": ("12 12 72\n" + edges(W), W, "12 12 72"),
    "edges": (edges(np.triu(S)), S, "both ways"),
    "edges, csv": ("from,to,sign\n" + edges(np.tril(S), "{},{},{}\n", 0), S, "both ways"),
    "edges, networkx": (edges(np.triu(S), "{} {} {{'weight': {}}}\n", 0), S, "both ways"),
    "edges, skew": (edges(np.triu(K)), K, "opposite signs"),
    "residues, not edges": ("0 2 0\n0 0 1\n1 0 0", [[0, -1, 0], [0, 0, 1], [1, 0, 0]], "2 was"),
    "a column": (table(W.reshape(-1, 1)), W, "row by row"),
    "a named column": ("value\n" + table(W.reshape(-1, 1), "{:.1f}"), W, "row by row"),
    "screening design": (table(np.vstack([S, -S, ZEROS]), gap=","), S, "screening"),
    "screening, in pairs": (table(np.vstack([np.hstack([S, -S]).reshape(-1, 6), ZEROS])), S, "C"),
    "screening, npy": (saved(lambda s: np.save(s, np.vstack([ZEROS, S, -S, ZEROS]))), S, "C"),
    "oapackage": (f"12 12 1\n1\n{table(W)}-1\n", W, None),
    "knitr": ("print(W)\n" + knitted(W, "##"), W, "R's output"),
    "reprex": ("W\n" + knitted(W, "#>"), W, "R's output"),
    "r, a size by name": (f"m <- 12\nW <- matrix(c{tuple(W.T.ravel().tolist())}, m, m)", W, "R"),
    "among code": (f"{CODE}W = {W.tolist()}\n{CODE}", W, "passed over"),
    "rows among code": (f"{CODE}{table(W)}{CODE}", W, "passed over"),
    "a session": (table(W, before="[").replace("\n", "]\n") + "> Sizes(G);\n[ 1, 3, 5 ]", W, "5"),
    "notebook, output": (notebook(CODE, repr(W)), W, "cell 2"),
    "notebook, source": (notebook(f"W = np.array({W.tolist()})\nW.shape", "(12, 12, 3)"), W, ""),
    "mat, version 4": (saved(lambda s: scipy.io.savemat(s, {"W": W * 1.0}, format="4")), W, None),
    "workspace": (
        mat(
            W=W,
            empty=np.zeros((0, 0)),
            options={},
            blank=np.zeros((4, 4)),
            data=np.random.default_rng(1).normal(size=(5, 5)),
            wide=np.eye(3, 9),
            z=np.eye(2) * 1j,
        ),
        W,
        "wide: not square: 3 rows of 9",
    ),
}


def parse(data):
    return source.parse(data.encode() if isinstance(data, str) else data, "my file")


@pytest.mark.parametrize("case", CASES)
def test_the_matrix_and_its_note(case):
    data, matrix, note = CASES[case]
    found = parse(data)
    assert np.array_equal(found.matrices, [matrix])
    assert any(note in text for text in found.notes) if note is not None else not found.notes


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (table(BAD / 6**0.5, "{:.4f}"), "if it was scaled by √6: rows 1 and"),
        (market(W * 1.0)[:-12], "144 entries should follow"),
        (market(np.eye(2) * 1j), "no real matrix"),
        (market(scipy.sparse.coo_array(W * 1.0)).replace(b"12 12 72", b"9 9 72"), "outside"),
        (edges(BAD), "not orthogonal"),
        (edges(W) + "1 1 1\n", "line 73: this entry is given twice"),
        (edges(W) + "1 9\n", "line 73: '1 9' is no edge"),
        ("1 999999999 1", "past the limit of order"),
        (table(BAD.reshape(-1, 1)), "not orthogonal"),
        (table(np.vstack([S, S, ZEROS])), "not square: 13 rows"),
        (f"12 12 2\n1\n{table(W)}-1\n", "2 arrays should follow, but 1 do"),
        (f"m <- 12\nm <- m / 2\nmatrix(c{tuple(W.ravel().tolist())}, ncol=m)", "not understood"),
        (f"{CODE}W = {W.tolist()}\nV = {BAD.tolist()}", "line 8: in matrix 2, rows 1 and"),
        (f"W = {W.tolist()}\nV = {W[1:].tolist()}", "line 2: not square"),
        (notebook(f"W = {W.tolist()}", repr(BAD)), "output of cell 2, lines 1 and"),
        (knitted(BAD, "##"), "not orthogonal"),
        (mat(W=W, V=BAD), "variable V: rows 1 and"),
        (mat(W=W, V=W[1:]), "variable V: not square"),
        (table(W[:5]), "this is a template, not a whole matrix"),
        ("++++\n+-??\n++--\n+--+", "find template='my file'"),
        (b"PAR1\x15\x04\0\0", "a Parquet file; to convert it: python"),
        (b"RDX3\nX\n\0\0\0\3", "an R workspace; to convert it: Rscript"),
        (b'@\0\0\0\0\0\0\0{"H": {}}', "a safetensors file; to convert it: python"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_bad_matrix_is_never_passed_over(data, message):
    with pytest.raises(InputError) as refusal:
        parse(data)
    assert message in str(refusal.value)


def test_a_name_stays_one_word_in_the_converting_command():
    with pytest.raises(InputError) as refusal:
        source.parse(b"PAR1\x15\0", "a'; b $(c)")
    assert shlex.split(str(refusal.value).partition("convert it: ")[2])[-1] == "a'; b $(c)"


def test_whatever_scipy_reads_is_not_called_damaged():
    files = sorted((Path(scipy.io.__file__).parent / "matlab/tests/data").glob("*.mat"))
    files = [
        f for f in files if f.name.startswith(("test", "some", "sqr")) and "hdf5" not in f.name
    ]
    if not files:
        pytest.skip("this SciPy comes without its samples")
    for file in files:
        for _, array in matlab._load(file.read_bytes()):
            assert isinstance(array, np.ndarray) or scipy.sparse.issparse(array)


def test_formatted_cells_far_to_the_right_are_not_gone_through():
    book = openpyxl.Workbook()
    for number, row in enumerate(W.tolist(), 1):
        book.active.append(row)
        book.active.cell(number, 16384).number_format = "0.00"
    data = saved(book.save)
    assert np.array_equal(parse(data).matrices, [W])
    trimmed = workbooks._without_empty_cells(zipfile.ZipFile(io.BytesIO(data)))
    assert openpyxl.load_workbook(io.BytesIO(trimmed)).active.max_column == 12


ROWS, SIGNS = (solver.render([W] * 3000, form).decode() for form in ("rows", "signs"))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 0 0 0\n" * 32768, "line 1: in matrix 1, every entry is 0"),
        ("0 0 0 0\n" * 32769, "every entry is 0"),
        ("Title\n" + "0 0 0 0\n" * 32768, "line 2: "),
        ("1 7 1\n" * 32768, "line 2: "),
        ("0 " * 300_000, "line 1: a row of 300000 entries is past the limit"),
        ("+" * 300_000, "line 1: a row of 300000 entries is past the limit"),
        (ROWS + "\n" + table(W[1:]), "line 39001: not square: 11 rows"),
        (ROWS + "\n" + table(W).replace("0", "x", 1) + "\n" + ROWS, "line 39001: foreign symbol"),
        (f"{SIGNS}\n{table(BAD)}\n{SIGNS}", "in matrix 3001, rows 1 and"),
    ],
    ids=lambda value: repr(value)[:24],
)
def test_a_long_file_is_refused_without_going_through_its_lines(monkeypatch, text, message):
    taken, take = [], SquareTable.line
    monkeypatch.setattr(SquareTable, "line", lambda *given: (taken.append(1), take(*given))[1])
    with pytest.raises(InputError) as refusal:
        parse(text)
    assert message in str(refusal.value) and len(taken) < 10_000


@pytest.mark.parametrize("between", ["\n", "", "Matrix\n", "\n+1\n\n"])
def test_a_long_untidy_file_is_still_read(between):
    matrices = [W] * 150 + [S, K, W, np.kron(K, K), W] * 4
    found = parse(
        between.join(map(table, matrices[:150])) + "\n" + "\n".join(map(table, matrices[150:]))
    )
    assert [M.tolist() for M in found.matrices if len(M) > 1] == [M.tolist() for M in matrices]
