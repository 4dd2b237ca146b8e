"""An instance as the text of a file, under a header that says what it claims."""

from collections.abc import Iterator
from textwrap import wrap

import numpy as np
from numpy.typing import NDArray

from solver import tuning
from solver.covers.cover import Need
from solver.encodings import dimacs
from solver.encodings.cnf import listable_cnf
from solver.encodings.constraints import constraints
from solver.encodings.opb import opb_text
from solver.exchange.manifest import NAME, Settings
from solver.matrices.packed import Rows, unpack
from solver.matrices.roots import case_name
from solver.native._core import Cube
from solver.search.backend import is_plain, kernel

SUFFIXES = {"dimacs": ".cnf", "icnf": ".icnf", "opb": ".opb", "cpsat": ".pbtxt", "edge": ".clq"}
LEAF_ORDER, LEAF_SIZE = tuning.LEAVES["external"]


def leaves(root: Cube, size: int) -> Iterator[Cube]:
    walk = kernel(root).Walk(root, LEAF_ORDER, size)
    while not walk.finished:
        if cube := walk.next():
            yield cube


def _command(settings: Settings) -> str:
    problem, cover = settings.plan.problem, settings.plan.cover_option
    files = {each.option: each.file_name for each in problem.conditions}
    words = [f"n={problem.n} k={problem.k} cover={cover} format={settings.format}"]
    words += (f"{name}={value}" for name, value in (problem.restriction.fields() | files).items())
    words.append(f"symmetry={settings.symmetry}")
    if settings.cube_size:
        words.append(f"cubes=true cube_size={settings.cube_size}")
    return f"python -m solver dump {' '.join(words)} out=DIR"


def _symmetry(settings: Settings, cube: Cube) -> str:
    parts = []
    if settings.format == "icnf":
        parts.append("none in the clauses; up to the graph's group, each solution is in a cube")
    elif settings.cube_size:
        parts.append("this is one cube of a split by the orbits of the graph's group")
    if settings.plan.cover.signs_supports(cube):
        parts.append("the signs of the columns make the first chosen row all plus")
    if settings.symmetry == "lex" and cube.group_order > settings.plan.problem.q:
        parts.append(
            f"lex-leader constraints from a group of order {cube.group_order}, "
            "which keep at least one solution of each orbit"
        )
    return "; ".join(parts) or "none"


def _header(settings: Settings, label: str, cube: Cube) -> list[str]:
    graph, cover = settings.format == "edge", settings.plan.cover
    wanted = cover.problem.restriction
    claim = f"It has a clique of size {cube.missing}" if graph else "Satisfiable"
    claim += (
        f" if and only if {cube.missing} of {cube.size} candidate rows, with {len(cube.chosen)} "
        f"chosen already, make a weighing matrix {case_name(cube.n, cube.k, wanted.q)}"
    )
    if len(cube.prescribed()):
        prime = Need.of(cover.problem) == Need.AUTOMORPHISM and wanted.automorphism
        group = f"automorphism of order {prime}" if prime else "group"
        claim += f" that a prescribed {group} preserves"
    if cube.places() and not cover.signs_supports(cube):
        claim += ", each row in its place" + f", that is {wanted.structure}" * bool(wanted.sign)
    elif cube.quotas and not graph:
        claim += " that uses each support as often as its quota says"
    things, others = "Variables", ", and any others are auxiliary"
    if graph:
        things, others = "Vertices", ", joined when orthogonal"
    rows = f"{things} 1 to {cube.size} are the rows listed in {NAME}{others}."
    if settings.format == "cpsat":
        rows += " Variable i is named xi."
    paragraphs = [
        f"{label}: cover {cover.name}.",
        f"{claim}.",
        rows if cube.size else f"No {'vertex' if graph else 'variable'} is a row.",
        f"Symmetry breaking: {_symmetry(settings, cube)}.",
    ]
    lines = [line for paragraph in paragraphs for line in wrap(paragraph, 96)]
    return [*lines, f"To make it again: {_command(settings)}"]


def _assumptions(root: Cube, size: int) -> list[list[int]]:
    """Each leaf as literals: its chosen rows, and the rows orthogonal to them that it rules out."""
    if is_plain(root):
        return [kernel(root).assumptions(root, leaf) for leaf in leaves(root, size)]

    def named(rows: Rows, tags: list[int]) -> NDArray[np.void]:
        table = np.column_stack([unpack(rows, root.n), tags or [0] * len(rows)]).astype(np.int8)
        return table.view(f"V{root.n + 1}")[:, 0]

    candidates = named(root.candidates, root.tags)
    rows = unpack(root.candidates, root.n).astype(np.float32)
    cubes = []
    for leaf in leaves(root, size):
        chosen = np.isin(candidates, named(leaf.chosen, leaf.chosen_tags))
        out = ~(rows @ rows[chosen].T).any(axis=1) & ~np.isin(
            candidates, named(leaf.candidates, leaf.tags)
        )
        cubes.append([*(np.flatnonzero(chosen) + 1).tolist(), *(-1 - np.flatnonzero(out)).tolist()])
    return cubes


def instance_text(settings: Settings, label: str, cube: Cube) -> str:
    """For iCNF, `cube` is a whole graph, and its leaves are written with it."""
    header = _header(settings, label, cube)
    if settings.format == "edge":
        return dimacs.edge_text(unpack(cube.candidates, cube.n), header, settings.plan.problem.q)
    stated = constraints(cube, settings.symmetry == "lex")
    if settings.format == "opb":
        return opb_text(stated, header)
    if settings.format == "cpsat":
        from solver.encodings.cpsat import cpsat_model  # slow to import

        return dimacs.comment_lines(header, "#") + str(cpsat_model(stated).proto)
    cnf = dimacs.portable(listable_cnf(stated))
    show = dimacs.show_comment(cube.size)
    if settings.format == "icnf":
        # If counts refute the graph it has no cube, and without one a solver would search it.
        cubes = _assumptions(cube, settings.cube_size or LEAF_SIZE) or [[1, -1]]
        return dimacs.icnf_text(cnf, cubes, [*header, show])
    later = f"Clauses after the first {len(cnf.clauses)} block solutions that `collect` has read."
    return dimacs.cnf_text(cnf, [*header, later, show])
