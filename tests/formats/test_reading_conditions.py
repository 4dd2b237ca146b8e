"""The files of the conditions: tables of any shape, in the forms that people keep them in."""

import gzip
import io
import json
import re
import warnings
import zipfile

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import solver
from solver.errors import InputError, Note
from solver.formats.reading.bulk import LONG
from solver.problem.conditions import Condition, distinct_rows
from solver.problem.linear import echelon
from solver.problem.stating import state

W = solver.catalogued(12, 6).matrices[3]
ROWS = W[:5].astype(int)


def lines(table, gap=" ", each="{}"):
    return "".join(
        each.format(gap.join(map(str, row)), i=i + 1) + "\n" for i, row in enumerate(table)
    )


def flat(table, gap=", "):
    return gap.join(map(str, np.ravel(table)))


def saved(save, table):
    save(stream := io.BytesIO(), table)
    return stream.getvalue()


def zipped(**members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return stream.getvalue()


def frame(table):
    import pandas

    return pandas.DataFrame(table)


SILENT = {
    "rows": lines,
    "csv": lambda T: lines(T, ","),
    "semicolons": lambda T: lines(T, ";").replace("\n", "\r\n"),
    "tabs": lambda T: lines(T, "\t").encode("utf-16"),
    "decimals": lambda T: lines(T.astype(float), ", "),
    "savetxt": lambda T: saved(np.savetxt, T),
    "npy": lambda T: saved(np.save, T),
    "gzip": lambda T: gzip.compress(lines(T).encode()),
    "json": lambda T: json.dumps({"name": "x", "rows": T.tolist()}),
    "numpy": lambda T: f"import numpy as np\nG = np.{T!r}",
    "printed": str,
    "tuples": lambda T: str(list(map(tuple, T.tolist()))),
    "sage": lambda T: f"matrix(ZZ, {T.tolist()})",
    "sage rows": lambda T: lines(T, each="[{}]"),
    "vectors": lambda T: lines(T, each="({})"),
    "magma": lambda T: f"G := Matrix(Integers(), {len(T)}, {T.shape[1]}, [{flat(T)}]);",
    "coerced": lambda T: f"G := RMatrixSpace(Integers(), {len(T)}, {T.shape[1]}) ! [{flat(T)}];",
    "mathematica": lambda T: str(T.tolist()).replace("[", "{").replace("]", "}"),
    "matlab": lambda T: f"G = [{lines(T, each='{};')}];",
    "matlab lines": lambda T: f"G = [\n{lines(T)}];",
    "one line": lambda T: lines(T).replace("\n", "; "),
    "r": lambda T: f"G <- matrix(c({flat(T)}), ncol = {T.shape[1]}, byrow = TRUE)",
    "latex": lambda T: "\\begin{pmatrix}\n" + lines(T, " & ", "{} \\\\") + "\\end{pmatrix}",
    "comments": lambda T: f"# 1 0 1\n/* 1 1\n0 0 */\n{lines(T, each='{} % a row')}",
}
NOTED = {
    "title": (lambda T: f"A [12, 6, 6] code\nMatrix 1\n{lines(T)}", "passed over"),
    "sizes": (lambda T: f"{len(T)} {T.shape[1]}\n{lines(T)}", "line 1 '5 12'"),
    "labels": (lambda T: lines(T, each="r{i} {}"), "row labels"),
    "pandas": (lambda T: frame(T).to_csv(), "row labels"),
    "header": (lambda T: frame(T).to_csv(index=False), "passed over"),
    "frame": (lambda T: frame(T).to_string(), "row labels"),
    "r by columns": (lambda T: f"matrix(c({flat(T.T)}), {len(T)})", "column by column"),
    "r printed": (
        lambda T: (
            "    "
            + " ".join(f"[,{j + 1}]" for j in range(T.shape[1]))
            + "\n"
            + lines(T, each="[{i},] {}")
        ),
        "row labels",
    ),
    "zip": (lambda T: zipped(README="The code of our paper", G=lines(T)), "only 'G'"),
}


@pytest.fixture
def read(tmp_path):
    """Gives the table and the notes."""

    def run(option, content, **options):
        path = tmp_path / "given"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        with warnings.catch_warnings(record=True, action="always", category=Note) as notes:
            problem = state({option: path, **options})
        return problem.conditions[0].table, "\n".join(str(note.message) for note in notes)

    return run


@pytest.mark.parametrize("name", [*SILENT, *NOTED])
def test_each_form_gives_the_same_rows(read, name):
    write, due = NOTED.get(name) or (SILENT[name], "")
    generator = np.random.default_rng(1).integers(5, size=(5, 12))
    for option, rows, options, table in [
        ("candidates", ROWS, {}, distinct_rows(W[:5])),
        ("template", ROWS, {}, np.vstack([ROWS, np.full((7, 12), 3)])),
        ("code", generator, {"m": 5, "k": 5}, echelon(generator, 5)),
    ]:
        found, notes = read(option, write(rows), **options)
        assert np.array_equal(found, table) and due in notes and bool(due) == bool(notes)


@pytest.mark.parametrize(
    "text",
    [
        "1011\n0112\n",
        "+0++\n0++-\n",
        "1 . 1 1\n. 1 1 2\n",
        "[1 0|1 1]\n[0 1|1 2]\n",
        "[4, 2, 3] Linear Code over GF(3)\nGenerator matrix:\n[1 0 1 1]\n[0 1 1 2]\n",
        "C := LinearCode<GF(3), 4 | [1,0,1,1], [0,1,1,2]>;",
        "C = LinearCode(matrix(GF(3), 2, 4, [1,0,1,1, 0,1,1,-1]))",
        "G := KMatrixSpace(GF(3), 2, 4) ! [1,0,1,1,\n 0,1,1,2];",
        "C := GeneratorMatCode([[1,0,1,1],[0,1,1,2]] * Z(3)^0, GF(3));",
        "G := [[1,0,1,1],[0,1,1,2]] * One(GF(3));;",
        "[ [ Z(3)^0, 0*Z(3), Z(3)^0, Z(3)^0 ],\n [ 0*Z(3), Z(3)^0, Z(3)^0, Z(3) ] ]",
    ],
)
def test_the_tetracode(read, text):
    assert read("code", text, k=3)[0].tolist() == [[1, 0, 1, 1], [0, 1, 1, 2]]


@pytest.mark.parametrize("form", ["signs", "edges", "magma", "latex", "gap"])
def test_a_weighing_matrix_is_a_code_and_settles_the_weight(read, form):
    assert np.array_equal(read("code", solver.render([W], form))[0], echelon(W, 3))


def test_no_guess_replaces_a_table_that_makes_sense(read):
    table, notes = read("candidates", "1 1 1 1 1 -1 1 -1 1 1 -1 -1 1 -1 -1 1")
    assert table.shape == (1, 16) and "as it stands" in notes
    table, notes = read("code", lines(W % 3), m=5, k=5)
    assert np.array_equal(table, echelon(W % 3, 5)) and "as it stands" in notes
    table, notes = read("candidates", lines(W % 3))
    assert np.array_equal(table, distinct_rows(W)) and "2 was read as -1" in notes
    assert read("candidates", "1-10\n1-01\n-0-1\n")[0].shape == (3, 4)
    assert read("candidates", "1-10\n10-1\n")[0].shape == (2, 3)
    assert "modulo 3" in read("code", "1 0 4 1", k=3)[1]


@pytest.mark.parametrize(
    "source",
    [
        "+-0*\n*??0\n",
        "1 -1 0 *\n* ? ? 0\n",
        "1,-1,0,±\n±,NaN,NA,0\n",
        "[[1, -1, 0, *], [*, None, np.nan, 0]]",
        "(+ - 0 *)\n(* ? ? 0)\n",
        '["+-0*", "*??0"]',
        "\\begin{pmatrix}1&-1&0&\\ast\\\\ \\pm&?&?&0\\end{pmatrix}",
        ["+-0*", "*??0"],
        [[1, -1, 0, "*"], ["*", None, np.nan, 0]],
    ],
)
def test_templates(read, source):
    as_text = isinstance(source, str)
    table = (
        read("template", source)[0] if as_text else state({"template": source}).conditions[0].table
    )
    assert table.tolist() == [[1, -1, 0, 2], [2, 3, 3, 0], [3] * 4, [3] * 4]


def test_unknown_entries_of_arrays():
    known = W != 0
    masked = np.ma.array(W, mask=~known)
    for source in np.where(known, W, np.nan), masked, list(masked), list(map(list, masked)):
        table = state({"template": source, "k": 6}).conditions[0].table
        assert np.array_equal(table, np.where(known, W, 3))


def test_a_graph(read):
    assert np.array_equal(read("template", ">>graph6<<C~\n")[0], 2 - 2 * np.eye(4))


def test_the_generators_as_inspect_prints_them(read, cli):
    words = "inspect", "n=6", "k=5"
    printed, as_json = cli(*words).stdout, cli(*words, "--json").stdout
    due = [moves["columns"] for moves in json.loads(as_json)["matrices"][0]["generators"]]
    pairs = "".join(line + "\n" for line in printed.splitlines() if "; columns" in line)
    for text in printed, as_json, pairs, lines(due), lines(due, each="columns {}"):
        table, notes = read("group", text, k=5)
        assert table.tolist() == due and not notes


@pytest.mark.parametrize("write", [lines, lambda T: frame(T).to_csv(index=False)])
def test_a_long_list(read, write):
    rows = np.random.default_rng(0).permuted(np.tile(W[0], (LONG // 8, 1)), axis=1)
    rows *= np.random.default_rng(1).choice(np.array([1, -1], np.int8), rows.shape)
    text = write(rows)
    assert np.array_equal(read("candidates", text)[0], distinct_rows(rows))
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1}: a row of weight 12"):
        read("candidates", text + lines([[1] * 12], "," if "," in text else " "))
    with pytest.raises(InputError, match=f"line {text.count(chr(10)) + 1}: foreign symbol 'x'"):
        read("candidates", text + lines([[*W[0, 1:], "x"]], "," if "," in text else " "))


@pytest.mark.parametrize(
    ("option", "text", "cause"),
    [
        ("candidates", "1 1 0 0\n1 0 1\n0 0 1 1\n", "line 2: ragged row"),
        ("candidates", "1 1 1 0\n1 0 1 0\n0 0 1 1\n", "line 1: a row of weight 3"),
        ("candidates", "1 1 0 0\nO 1 1 0\n", "line 2: foreign symbol 'O'"),
        ("candidates", "++00\n+o+0\n", "line 2: foreign symbol 'o' as entry 2"),
        ("candidates", "1 1 0 0\n1 0 ? 0\n", "line 2: foreign symbol '?'"),
        ("candidates", "1 1 0 0\n1 0 0.5 0\n", "line 2: foreign symbol '0.5'"),
        ("candidates", "nothing here\n", "line 1: 'nothing here' is no row"),
        ("candidates", "<<<<<<< HEAD\n1 1 0 0\n", "merge conflict"),
        ("candidates", zipped(a="1 1 0 0", b="0 0 1 1"), "2 tables"),
        ("code", "TransposedMat([[1,0,1,1],[0,1,1,2]])", "nothing is evaluated"),
        ("code", "G = [1 0 1 1; 0 1 1 2]';", "nothing is evaluated"),
        ("code", "[[1,0,1,1],\n[0,1,1,2]", "never closed"),
        ("code", "Matrix(GF(3), 4, [1,0,1,1, 0,1,1,2])", "give both sizes"),
        ("code", "\nMatrix(GF(5), [[1,0,1,1]])", "a weight that m=5 divides"),
        ("code", "%%MatrixMarket matrix coordinate integer general\n1 4 1\n1 1 1\n", "save CSV"),
        ("unbiased", "++++\n+-+-\n++--\n+---\n", "are not orthogonal"),
        ("group", "2 1 3 4\n1 2 2 4\n", "line 2: no signed permutation"),
        ("group", "(2,3,4,1)\n", "line 1: parentheses may hold a cycle or the images"),
        ("template", "1,1,0,0\n1,,0,0\n", "line 2: entry 2 is empty"),
        ("template", "1 1 0 0\n2 ? ? ?\n", "line 2: foreign symbol '2'"),
        ("template", "0111\n1011\n", "write * for 1"),
        ("template", "C~\nC~\n", "several graphs"),
        ("template", "&DI?AO?\n", "digraph6"),
        ("template", "CF\n", "2 degrees"),
    ],
)
def test_refusals(read, option, text, cause):
    with pytest.raises(InputError) as refusal:
        read(option, text, **{"k": 3} if option in ("code", "group") else {})
    assert cause in str(refusal.value)


def test_a_command_prints_the_notes(cli, tmp_path):
    (tmp_path / "g.txt").write_text("The tetracode\n1011\n0112\n")
    done = cli("run", "code=g.txt", "k=3", "backend=clique", "jobs=1")
    assert done.stderr.count("note: g.txt: passed over") == 1 and "1 class" in done.stdout


def test_an_open_row_after_a_whole_matrix_is_one_too_many(read):
    with pytest.raises(solver.InputError, match="more than 4 rows"):
        read("template", "++++\n+-+-\n++--\n+--+\n????\n")


def in_groups(table, size):
    words = ("".join(map(str, row)) for row in table)
    return "".join(
        " ".join(w[at : at + size] for at in range(0, len(w), size)) + "\n" for w in words
    )


def as_gap_prints(table, p):
    """It ends each line at the same width, even inside an entry."""
    root = {3: 2, 5: 2, 7: 3}[p]
    names = {0: f"0*Z({p})"} | {pow(root, e, p): f"Z({p})^{e}" for e in range(p - 1)}
    rows = (f"[ {', '.join(names[x] for x in row)} ]" for row in table.tolist())
    cut = ("\\\n".join(row[at : at + 23] for at in range(0, len(row), 23)) for row in rows)
    return "[ " + ",\n  ".join(cut) + " ]\n"


def signs(table, gap=""):
    return lines([["0+*?-"[x] for x in row] for row in table], gap)


FORMS = SILENT | {name: write for name, (write, _) in NOTED.items()}
SHAPES = st.tuples(st.integers(1, 13), st.integers(6, 13))
ANY_TABLE = settings(max_examples=8, suppress_health_check=[HealthCheck.function_scoped_fixture])


@pytest.mark.parametrize("name", [*FORMS, "touching", "groups", "gap"])
@ANY_TABLE
@given(shape=SHAPES, m=st.sampled_from([3, 5]), seed=st.integers(0, 10**6))
def test_any_generators_in_any_form_read_back_the_same(read, name, shape, m, seed):
    table = np.random.default_rng(seed).integers(m, size=shape)
    write = (
        FORMS.get(name)
        or {
            "touching": lambda T: lines(T, ""),
            "groups": lambda T: in_groups(T, 4),
            "gap": lambda T: as_gap_prints(T, m),
        }[name]
    )
    assert np.array_equal(read("code", write(table), m=m, k=m)[0], echelon(table, m))


@pytest.mark.parametrize("name", [*FORMS, "signs"])
@ANY_TABLE
@given(shape=SHAPES, k=st.integers(1, 6), seed=st.integers(0, 10**6))
def test_any_candidates_in_any_form_read_back_the_same(read, name, shape, k, seed):
    random = np.random.default_rng(seed)
    rows = random.permuted(np.tile(np.arange(shape[1]) < k, (shape[0], 1)), axis=1)
    rows = rows * random.choice([1, -1], shape)
    found = read("candidates", FORMS.get(name, signs)(rows))[0]
    assert np.array_equal(found, distinct_rows(rows.astype(np.int8)))


@settings(ANY_TABLE, max_examples=50)
@given(
    seed=st.integers(0, 10**6), n=st.integers(3, 12), gap=st.sampled_from(["", " ", ",", ";", "\t"])
)
def test_any_template_and_its_copy_read_back_the_same(read, seed, n, gap):
    table = np.random.default_rng(seed).integers(-1, 4, (n, n), np.int8)
    np.fill_diagonal(table, 3)  # so that no row is whole, and any table is a template
    assert np.array_equal(read("template", signs(table, gap), k=2)[0], table)
    assert np.array_equal(read("template", Condition.of("template", table).text(), k=2)[0], table)


@settings(ANY_TABLE, max_examples=100)
@given(
    row=st.text("+-0_xX=~o#/:", min_size=12, max_size=12).filter(lambda row: row[0] not in "#/"),
    place=st.integers(0, 12),
    height=st.sampled_from([1, 5, 12]),
)
def test_a_line_as_wide_as_a_row_is_read_or_refused(read, row, place, height):
    """Also beside a whole matrix, whose own reader passes over more."""
    rows = signs(W[:height]).split()
    rows.insert(place, row)
    if set(row) <= set("+-0") and row.count("0") == 6:
        assert len(read("candidates", "\n".join(rows))[0]) >= height
    elif not re.search("[xXo]{3}", row):  # that could be a word of a title
        with pytest.raises(InputError):
            read("candidates", "\n".join(rows))
