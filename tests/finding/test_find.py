import json
import re
from itertools import combinations_with_replacement, product

import numpy as np
import pytest

import solver
from solver.construct import recipes, sequences, shipped
from solver.construct.cases import Case
from solver.construct.planning import Planner
from solver.finding import listed, prescribed
from solver.finding.actions import Actions, signed_groups
from solver.finding.searching import Searches
from solver.finding.survey import survey
from tools import stocking

KINDS = {
    "plain": {},
    "symmetric": {"structure": "symmetric"},
    "hollow": {"structure": "symmetric", "diagonal": "zero"},
    "skew": {"structure": "skew"},
}
slow = pytest.mark.slow


def check(W, n, k, kind="plain"):
    """Shares no code with the product."""
    W = np.array(W, float)
    assert set(np.unique(W)) <= {-1, 0, 1} and np.array_equal(W @ W.T, k * np.eye(n))
    assert kind != "circulant" or np.array_equal(W, np.roll(W, (1, 1), (0, 1)))
    assert kind in ("plain", "circulant") or np.array_equal(W.T, -W if kind == "skew" else W)
    assert kind != "hollow" or not W.diagonal().any()


def remade(how):
    """What a reader gets from `how`."""
    if place := re.match(r"class (\d+) of `\w+ n=(\d+) k=(\d+)`(?:.* order (.*))?", how):
        W = solver.catalogued(int(place[2]), int(place[3])).matrices[int(place[1]) - 1]
        columns = np.array(place[4].split(), int) if place[4] else np.arange(1, len(W) + 1)
        return W[:, abs(columns) - 1] * np.sign(columns)
    if place := re.fullmatch(r"class (\d+) of `show n=(\d+) k=(\d+) (.*)`", how):
        options = dict(word.split("=") for word in place[4].split())
        listed = solver.catalogued(int(place[2]), int(place[3]), partial=True, **options)
        return listed.matrices[int(place[1]) - 1]
    formula, *meanings = how.split("\n")
    assert set(re.findall(r"(\w+)\(", formula)) <= {line.split("(")[0] for line in meanings}
    return eval(formula, {name: step.make for name, step in recipes.STEPS.items()})


def found(n, k, kind="plain", **options):
    answer = solver.find(n, k, **KINDS[kind], **{"jobs": 1, **options})
    if answer.exists:
        check(answer.matrix, n, k, kind)
        assert np.array_equal(remade(answer.how), answer.matrix)
    else:
        assert answer.matrix is None and answer.how
    return answer


def cases(orders):
    everything = (Case(n, k, kind) for n in orders for k in range(1, n + 1) for kind in KINDS)
    return [case for case in everything if case.kind != "skew" or case.n % 2 == 0]


@pytest.mark.parametrize("orders", [range(1, 8), pytest.param(range(8, 16), marks=slow)])
def test_fresh_answers_agree_with_the_catalogue(orders):
    for case in cases(orders):
        stored = found(*case).exists
        assert stored is not None and found(*case, fresh=True).exists is stored


@pytest.mark.parametrize("orders", [range(1, 13), pytest.param(range(13, 19), marks=slow)])
def test_no_condition_rules_out_a_member_of_the_catalogue(orders):
    for case in cases(orders):
        if case.obstruction() and not Case(case.n, case.k).obstruction():
            answer = listed.from_catalogue(case.problem)
            if case == (18, 10, "skew"):  # only a part of the list of W(18,10) is shipped
                assert answer is None
            else:
                assert answer.exists is False


@pytest.mark.parametrize("orders", [(6,), pytest.param((4, 7, 8, 10, 12, 13), marks=slow)])
def test_an_automorphism(orders):
    for case, prime in product(cases(orders), (2, 3, 5, 7)):
        stored = found(*case, automorphism=prime).exists
        assert stored is not None
        assert found(*case, automorphism=prime, fresh=True).exists is stored


@pytest.mark.parametrize("fresh", [False, pytest.param(True, marks=slow)])
def test_under_names_the_group_beside_a_structure(cli, fresh):
    words = "find", 14, 9, "structure=symmetric", "automorphism=7", f"fresh={fresh}", "jobs=1"
    assert "order 7 under congruence (PWPᵀ = W): none exists" in cli(*words).stdout
    assert json.loads(cli(*words, "--json").stdout)["under"] == "congruence"
    fields = json.loads(cli(*words, "under=equivalence", "--json").stdout)
    check(fields["matrix"], 14, 9, "symmetric")
    assert fields["under"] == "equivalence"
    assert solver.automorphism_group(fields["matrix"]).order % 7 == 0


def test_groups_without_an_action_are_told_from_those_that_were_searched(cli, monkeypatch):
    def results(self, engine, rounds):
        for size in 4, 23:
            self.ruled_out[size] = prescribed.sweep(self.goal, size, (), 0, 1)[1]
        return iter(())

    monkeypatch.setattr(Searches, "results", results)
    words = "find", 30, 25, "structure=skew"
    fields = json.loads(cli(*words, "--json").stdout)
    assert "C8" in fields["cannot_act"] and "C46" in fields["ruled_out"]
    assert "C46" not in fields["cannot_act"] and fields["ruled_out_under"] == "congruence"
    said = cli(*words).stdout
    assert re.search("every action searched.*C46", said) and re.search("no action.*C8", said)


def test_the_record_of_the_skew_w30_25_counts_each_groups_actions():
    record = json.loads((shipped.PATH.parent / "skew-w30-25-searched.json").read_text())
    counts = record["searched"] | dict.fromkeys(record["cannot_act"], 0)
    for size in 4, 8, 12, 17:
        for group in (each for each in signed_groups(size) if each.name in counts):
            assert len(Actions(group, 30).every(True, 10**6)) == counts[group.name]
    assert all(record["searched"].values()) and len(counts) == 251


def test_an_automorphism_past_the_catalogue():
    for n, step in (24, "developed"), (26, "direct_sum"):
        answer = found(n, 9, automorphism=5, timeout=600)
        assert step in answer.how and solver.automorphism_group(answer.matrix).order % 10 == 0
    assert found(21, 16, automorphism=19).exists is False  # fixed rows have weight 0 to 2, or 19 up


@pytest.mark.parametrize(
    "case",
    [
        (18, 9, "skew"),
        (19, 9, "symmetric"),
        (21, 9, "symmetric"),
        (22, 16, "symmetric"),
        (30, 17, "symmetric"),
        (23, 16),
        (100, 7),
        *(pytest.param(c, marks=slow) for c in [(27, 16), (29, 16), (28, 25, "symmetric")]),
    ],
)
def test_hard_cases_afresh(case, monkeypatch):
    monkeypatch.setattr(shipped, "recipe", None)
    monkeypatch.setattr(listed, "read_header", None)
    assert found(*case, fresh=True, timeout=600).exists


@slow
def test_every_case_to_order_32_is_settled_afresh():
    for n, k, kind in cases(range(1, 33)):
        assert kind != "plain" or found(n, k, fresh=True, timeout=600).exists is not None


@pytest.mark.parametrize("fresh", [False, pytest.param(True, marks=slow)])
def test_hadamard_matrices_to_order_100(fresh):
    assert all(found(n, n, fresh=fresh, timeout=600).exists for n in range(4, 101, 4))


@pytest.mark.parametrize(
    ("step", "n", "k"),
    [
        ("paley1(27)", 28, 28),
        ("paley1(243)", 244, 244),
        ("paley2(25)", 52, 52),
        ("conference(81)", 82, 81),
        ("projective(2, 5)", 31, 16),
        ("projective(4, 3)", 21, 16),
        ("projective(3, 4)", 40, 27),
        ("projective(9, 3)", 91, 81),
        ("projective(4, 5)", 341, 256),
        *(
            pytest.param(*case, marks=slow)
            for case in [("projective(43, 3)", 1893, 1849), ("projective(2, 11)", 2047, 1024)]
        ),
    ],
)
def test_constructions_over_prime_powers(step, n, k):
    assert step in found(n, k, "symmetric" if k != n - 1 else "hollow", fresh=True).how


@pytest.mark.parametrize("orders", [range(1, 41), pytest.param(range(41, 161), marks=slow)])
def test_whatever_is_planned_is_right(orders):
    planner, made = Planner(shipped.recipe), 0
    for case in cases(orders):
        if not case.obstruction() and (recipe := planner.plan(case)):
            check(recipes.build(recipe), *case)
            made += 1
    assert made > 500


@pytest.mark.parametrize("kind", ["plain", "symmetric", "skew"])
def test_circulant_and_negacyclic_arrays(kind):
    case = Case(24, 13, kind)
    made = [recipe for seed in range(60) if (recipe := sequences.search(case, seed, 1))]
    for recipe in made:
        check(recipes.build(recipe), *case)
    steps = set(re.findall(r"(\w+)\(", " ".join(map(recipes.formula, made))))
    assert {
        "circulant",
        "negacyclic",
        "propus" if case.restriction.sign > 0 else "goethals_seidel",
    } <= steps


def test_the_seed_alone_decides():
    hows = [found(19, 9, fresh=True, seed=s, jobs=j).how for s, j in [(1, 1), (1, 3), (2, 1)]]
    assert hows[0] == hows[1] != hows[2]


@pytest.mark.parametrize(("n", "k", "seeds"), [(20, 9, 6), (16, 8, 6), (28, 27, 6)])
def test_seeds_give_different_classes(n, k, seeds):
    assert len(solver.dedupe([found(n, k, seed=seed).matrix for seed in range(seeds)])) > seeds / 2


def test_a_seed_falls_back_on_the_construction():
    assert found(212, 212, seed=1).how == found(212, 212).how


@pytest.mark.parametrize(("n", "k"), [(13, 9), (10, 9), (12, 11), (46, 45), (23, 16), (100, 7)])
def test_a_zero_diagonal_without_a_structure(n, k):
    W = found(n, k, diagonal="zero").matrix
    assert not W.diagonal().any()
    assert k < n - 1 or np.array_equal(W.T, W if n % 4 else -W)


@pytest.mark.parametrize("fresh", [False, pytest.param(True, marks=slow)])
def test_indecomposable_agrees_with_the_catalogue(fresh):
    for k, n in combinations_with_replacement(range(1, 15), 2):
        whole = any(len(solver.blocks(W)) == 1 for W in solver.catalogued(n, k).matrices)
        answer = found(n, k, indecomposable=True, fresh=fresh, timeout=600)
        assert answer.exists is whole and (not whole or len(solver.blocks(answer.matrix)) == 1)


@pytest.mark.parametrize("case", [(26, 9), (32, 6, "skew"), (100, 7), (1000, 10)])
def test_indecomposable_where_a_direct_sum_is_easiest(case):
    assert len(solver.blocks(found(*case, indecomposable=True, timeout=600).matrix)) == 1


@pytest.mark.parametrize(
    ("words", "pointer"),
    [
        ("12 12 structure=skew", "skew Hadamard matrix is I plus a skew W(12,11)"),
        ("14 14 diagonal=zero", "`find 14 13 diagonal=zero`"),
        ("30 30", "Hadamard matrices of order 28 and 32"),
        ("22 21", "conference matrices of order 20 and 24"),
        ("1388 1388", "searches' reach; find builds such Hadamard matrices of order 1384"),
    ],
)
def test_an_answer_without_a_matrix_points_on(cli, words, pointer):
    assert pointer in cli("find", *words.split()).stdout


def test_every_shipped_matrix_is_right():
    stock = stocking.stocked(shipped.PATH)
    for case, recipe in (stock | stocking.stocked(shipped.PUBLISHED)).items():
        if isinstance(case, Case):
            check(recipes.build(recipe), *case)
    assert all(found(n, k, timeout=1e-3).exists for n, k in [(23, 16), (29, 16), (35, 25)])


@pytest.fixture
def stock(tmp_path, monkeypatch):
    monkeypatch.setattr(shipped, "PATH", tmp_path / "found.json")
    stocking.write({})
    return shipped.PATH


@pytest.mark.parametrize(
    "recipe",
    [{"identity": [23]}, {"nothing": []}, {"circulant": ["+x"]}, 7, {"developed": [[], []]}],
)
def test_a_damaged_shipped_matrix_is_refused(cli, stock, recipe):
    stocking.write({Case(23, 16): recipe})
    done = cli("find", 23, 16)
    assert (done.returncode, done.stdout) == (2, "") and "is damaged" in done.stderr


def test_stocking_adds_what_no_construction_makes(stock):
    stocking.main(["--orders", "10", "--weights", "5", "9", "--seconds", "60", "--kinds", "hollow"])
    assert list(stocking.stocked(shipped.PATH)) == [Case(10, 5, "hollow")]


def test_the_three_answers(cli, stock):
    yes = cli("find", "W(22,16)", "structure=sym")
    check(solver.parse_matrices(yes.stdout)[0], 22, 16, "symmetric")
    no, unknown = cli("find", 22, 21), cli("find", 47, 36, "timeout=0.2", "jobs=1")
    assert (yes.returncode, no.returncode, unknown.returncode) == (0, 0, 3)
    assert "none exists: for n = 2 mod 4" in no.stdout and "W(47,36): unknown" in unknown.stdout
    for words, exists in [((12, 6), True), ((9, 4), False), ((1388, 1388), None)]:
        fields = json.loads(cli("find", *words, "--json").stdout)
        assert fields["exists"] is exists and (fields["matrix"] is None) != bool(exists)
    assert cli("find", 12, 6, "out=w.csv").returncode == 0
    check(solver.read_matrices("w.csv")[0], 12, 6)
    with pytest.raises(ValueError, match="not settled"):
        bool(solver.find(1388, 1388))


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("12 6 automorphism=4", "no prime"),
        ("13 9 structure=skew", "odd order"),
        ("12 6 diagonal=one", "give diagonal=zero"),
        ("12 6 structure=round", "choose symmetric, skew or circulant"),
        ("32769 1", "past the limit"),
        ("4096 1 automorphism=3", "leave automorphism= out"),
        ("4096 1 format=svg", "pictures stop"),
        ("12 6 under=congruence", "needs a structure"),
        ("12 6 under=similarity", "choose equivalence or congruence"),
        ("12 0", "too small"),
        ("12 6 seed=-1", "seed"),
        ("12 6 jobs=0", "jobs"),
    ],
)
def test_bad_input(cli, words, cause):
    done = cli("find", *words.split())
    assert (done.returncode, done.stdout) == (2, "") and cause in done.stderr


def test_the_table(cli):
    lines = cli("table", "existence=true", "n=10", "format=csv").stdout.split()
    assert lines[0] == "n,k,plain,symmetric,skew" and len(lines) == 11
    assert lines[3:6] == ["10,3,no,no,no", "10,4,yes,yes,yes", "10,5,yes,yes,no"]
    (case,) = json.loads(cli("table", 47, 36, "existence=true", "--json").stdout)["cases"]
    assert case == {"n": 47, "k": 36, "plain": None, "symmetric": None, "skew": False}


@slow
def test_the_whole_table_settles_the_plain_cases_to_order_36():
    table = survey()
    assert len(table) == 64 * 65 // 2
    assert all(case["plain"] is not None for case in table if case["n"] <= 36)
    assert sum(case["plain"] is None for case in table) <= 24
