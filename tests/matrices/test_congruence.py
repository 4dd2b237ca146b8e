"""Congruence, W ↦ PWPᵀ, against all signed permutations; and what structured lists show."""

import json
import re
from itertools import permutations, product
from math import prod
from pathlib import Path

import numpy as np
import pytest
from plain import scrambled

import solver

UNDER = {"under": "congruence"}
SIGNED = np.array(
    [
        np.eye(4, dtype=int)[list(p)] * s
        for p in permutations(range(4))
        for s in product((1, -1), repeat=4)
    ]
)


def switched(W, seed):
    rng = np.random.default_rng(seed)
    P = np.eye(len(W), dtype=int)[rng.permutation(len(W))] * rng.choice([1, -1], len(W))
    return P @ W @ P.T


def generated(generators):
    group, fresh = {}, [np.eye(len(generators[0]), dtype=int)]
    while fresh:
        if (P := fresh.pop()).tobytes() not in group:
            group[P.tobytes()] = P
            fresh += [P @ g for g in generators]
    return group


@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_against_all_signed_permutations(k):
    matrices = [scrambled(solver.catalogued(4, k)[0].matrix, seed) for seed in range(40)]
    orbits = [SIGNED @ W @ SIGNED.mT for W in matrices]
    keys = [min(M.tobytes() for M in orbit) for orbit in orbits]
    assert len(solver.dedupe(matrices, **UNDER)) == len(set(keys)) > 1
    assert len({solver.class_id(W, **UNDER) for W in matrices}) == len(set(keys))
    for i, W in enumerate(matrices):
        group = solver.automorphism_group(W, **UNDER)
        assert group.order == (orbits[i] == W).all(axis=(1, 2)).sum()
        assert all(np.array_equal(P @ W @ Q, W) and (P.T == Q).all() for P, Q in group.generators)
        assert len(generated([P for P, _ in group.generators])) == group.order
        answer = solver.equivalence(W, matrices[i - 1], **UNDER)
        assert bool(answer) == (keys[i] == keys[i - 1])
        answer = solver.equivalence(W, V := switched(W.T, i), transpose=True, **UNDER)
        assert np.array_equal(answer.P @ (V.T if answer.transposed else V) @ answer.P.T, W)


def test_the_commands(cli):
    Path("pair").write_text("+0\n0+\n\n0+\n+0\n")
    assert json.loads(cli("dedupe", "pair", "--json").stdout)["count"] == 1
    assert json.loads(cli("dedupe", "pair", "under=congruence", "--json").stdout)["count"] == 2
    done = cli("equiv", "pair", "pair", "a=1", "b=2", "under=congruence")
    assert (done.returncode, done.stdout) == (1, "not congruent: their traces are 2 and 0\n")
    S = solver.find(14, 9, structure="symmetric").matrix
    for name, W in ("a", S), ("b", B := switched(S, 1)):
        Path(name).write_bytes(solver.render(W, "edges"))
    found = json.loads(cli("equiv", "a", "b", "under=congruence", "--json").stdout)
    assert np.array_equal(np.array(found["P"]) @ B @ np.array(found["P"]).T, S)
    assert cli("equiv", "a", "b", "under=similarity").returncode == 2
    with pytest.raises(solver.InputError, match="choose equivalence or congruence"):
        solver.dedupe([S], under="similarity")


@pytest.mark.parametrize("case", ["k=4 structure=symmetric diagonal=zero", "k=3 structure=skew"])
def test_a_structured_list_shows_its_own_groups_and_components(cli, case):
    printed = cli("run", "n=16", *case.split(), "backend=clique", "jobs=1", "out=r").stdout
    result = solver.load("r")
    parts = []
    for each in result:
        reach = np.linalg.matrix_power(abs(each.matrix) + np.eye(16), 16) > 0
        parts.append(sorted(np.unique(reach, axis=0).sum(axis=1).tolist()))
    assert any(own != list(each.blocks) for own, each in zip(parts, result, strict=True))
    assert [line.split()[-1] for line in printed.splitlines()[:-1]] == [
        "components",
        *("+".join(map(str, own)) for own in parts),
    ]
    inspected = json.loads(cli("inspect", "r", "--json").stdout)["matrices"]
    table = result.table("aut_order", "summands", "id", "self_transpose")
    assert [{name: each[name] for name in table} for each in inspected] == table.to_dict("records")
    assert [each["components"] for each in inspected] == parts
    assert len(set(table["id"])) == len(result)
    connected = json.loads(cli("show", "r", "where=summands = 1", "--json").stdout)["numbers"]
    assert connected == [i for i, own in enumerate(parts) if own == [16]]
    for i, each in enumerate(result):
        assert solver.identify(switched(each.matrix, i), "r").index == i
    assert cli("report", "r").returncode == 0
    rows = re.search(
        "Connected components<th>Classes(.*)", Path("r/report.html").read_text("utf-8")
    )
    assert set(re.findall("<tr><td>([^<]+)", rows[1])) == {" + ".join(map(str, p)) for p in parts}


def is_connected(W):
    return np.linalg.matrix_power(abs(W) + np.eye(len(W), dtype=int), len(W)).all()


def summed(blocks):
    n = sum(map(len, blocks))
    W, at = np.zeros((n, n), int), 0
    for block in blocks:
        W[at : at + len(block), at : at + len(block)] = block
        at += len(block)
    return W


def test_a_sum_of_unlike_blocks_is_labelled_a_block_at_a_time():
    """One search tree would try the blocks in every order, which takes far longer than this."""
    lists = (solver.catalogued(n, 3, structure="symmetric") for n in (4, 8))
    unlike = [each for listed in lists for each in listed if is_connected(each.matrix)]
    chosen = unlike * 3
    W = summed([each.matrix for each in chosen])
    result = solver.classify(template=switched(W, 1), structure="symmetric", jobs=1, timeout=60)
    # The template fixes every entry, so its one class is that of W.
    assert len(W) >= 40 and result.count == 1
    assert result[0].aut_order == 6 ** len(unlike) * prod(each.aut_order for each in chosen)
    again = solver.classify(template=switched(W, 2), structure="symmetric", jobs=1, timeout=60)
    assert np.array_equal(result[0].matrix, again[0].matrix)
