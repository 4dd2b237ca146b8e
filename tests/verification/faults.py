"""Faults to plant. Each takes a monkeypatch and a seeded source of chance; workers inherit it."""

from dataclasses import replace
from hashlib import sha256

import numpy as np

from solver import codes
from solver.classes import listing
from solver.classes.found import Found
from solver.covers import by_rows
from solver.covers.by_orbits import OrbitCover
from solver.covers.by_partials import PartialCover
from solver.covers.by_patterns import MirroredCover
from solver.covers.by_places import FilledGraph, PlaceCover
from solver.covers.by_supports import SupportCover
from solver.matrices.packed import from_bytes, support, to_keys
from solver.native import _core
from solver.runs import jobs
from solver.search.clique import CliqueBackend
from solver.search.method import Method
from solver.search.sat import SatBackend


def marking(chance, one_in):
    """A test that marks about one in so many arrays, and the same ones in every process."""
    salt = chance.randbytes(8)
    return lambda array: sha256(salt + array.tobytes()).digest()[0] % one_in == 0


def wrap(patch, owner, name, change):
    honest = getattr(owner, name)
    patch.setattr(owner, name, lambda *given: change(honest(*given)))


def dropping(chance):
    place = chance.random()
    return lambda items: [x for i, x in enumerate(items) if i != int(place * len(items))]


def doubling(chance):
    place = chance.random()
    return lambda items: [*items, items[int(place * len(items))]]


def in_the_graphs(change):
    def plant(patch, chance):
        changed = change(chance)
        wrap(patch, codes, "stored_codes", changed)
        covers = SupportCover, PartialCover, OrbitCover, PlaceCover, MirroredCover
        for cover in *covers, by_rows.RowCover:
            wrap(patch, cover, "built", changed)

    return plant


def partial_dropped(patch, chance):
    marked = marking(chance, 5)
    for name in "extend_patterns", "extend_partials":
        wrap(patch, _core, name, lambda table: table[[not marked(line) for line in table]])
    wrap(
        patch,
        FilledGraph,
        "extensions",
        lambda some: [g for g in some if not marked(g.places().lines())],
    )


def in_the_cubes(change):
    """`change(chance)` turns a leaf into the list of those that are searched in its place."""

    def plant(patch, chance):
        honest, changed = jobs.leaves, change(chance)

        def leaves(job, outcome):
            for graph, walk, cube in honest(job, outcome):
                yield from ((graph, walk, each) for each in changed(cube))

        patch.setattr(jobs, "leaves", leaves)

    return plant


def cube_times(times):
    def change(chance):
        marked = marking(chance, 2)
        return lambda cube: [cube] * (times if marked(cube.candidates) else 1)

    return change


def rebuilt(cube, kept, generators=None):
    rows, tags = cube.candidates[kept], np.array(cube.tags or [0] * cube.size, int)[kept].tolist()
    generators = cube.generators()[:0] if generators is None else generators
    if places := cube.places():
        made = places.restored(cube.k, cube.chosen, cube.chosen_tags, rows, tags, generators)
    else:
        made = _core.Cube(cube.n, cube.k, cube.chosen, rows, cube.quotas, generators)
    return made.under(cube.prescribed()) if len(cube.prescribed()) else made


def rows_lost(chance):
    marked = marking(chance, chance.choice([4, 10, 25]))

    def change(cube):
        return [rebuilt(cube, [not marked(row) for row in cube.candidates])]

    return change


def type_barred(chance):
    """A rule that wrongly takes one way for rows to meet as done with."""
    shared, sharing = chance.choice([0, 2, 4, 6, 8]), chance.choice([1, 2, 3])

    def change(cube):
        meetings = np.bitwise_count(support(cube.candidates)[:, None] & support(cube.chosen))
        return [rebuilt(cube, (meetings == shared).sum(axis=1) != sharing)]

    return change


def in_the_listing(change):
    def plant(patch, chance):
        changed = change(chance)
        for owner, name in (codes, "candidate_rows"), (_core, "signings"), (by_rows, "listed_rows"):
            wrap(patch, owner, name, changed)

    return plant


def one_row(change):
    def make(chance):
        changed = change(chance)
        return lambda rows: np.sort(np.array(changed(list(rows)), np.uint64)) if len(rows) else rows

    return make


def every_row(chance):
    """Of some graphs. No group notices that."""
    marked = marking(chance, 2)
    return lambda rows: rows[:0] if marked(rows) else rows


def false_generator(patch, chance):
    one, other, sign = chance.random(), chance.random(), chance.randrange(2)

    def spoilt(cube):
        images = 2 * np.arange(cube.n, dtype=np.uint8)
        i, j = int(one * cube.n), int(other * cube.n)
        images[[i, j]] = images[j], images[i] ^ sign
        return rebuilt(cube, slice(None), np.vstack([cube.generators(), images]))

    walk = Method.walk
    patch.setattr(Method, "walk", lambda self, root: walk(self, spoilt(root)))


def stored_generator(patch, chance):
    place, column = chance.random(), chance.random()

    def spoil(listed):
        code = listed[at := int(place * len(listed))]
        generators = code.aut_generators.copy()
        generators[0, int(column * code.n)] ^= 1
        return [*listed[:at], replace(code, aut_generators=generators), *listed[at + 1 :]]

    wrap(patch, codes, "stored_codes", spoil)


def solutions_lost(patch, chance):
    marked = marking(chance, chance.choice([2, 3]))
    for backend in CliqueBackend, SatBackend:

        def solve(self, cube, lex, found, effort, honest=backend.solve):
            def some(solutions):
                found(solutions[[not marked(np.sort(rows)) for rows in solutions]])

            honest(self, cube, lex, some, effort)

        patch.setattr(backend, "solve", solve)


def in_the_classes(twice):
    """With its transpose, so that the list stays closed."""

    def plant(patch, chance):
        honest, place = Found.chunks, chance.random()

        def chunks(self):
            keys = sorted(key.tobytes() for chunk in honest(self) for key in chunk)
            rows = from_bytes(key := keys[int(place * len(keys))], len(key) // 8)
            if twice:
                keys += to_keys(rows[:, ::-1])
            else:
                pair = key, *to_keys(_core.canonical_forms(_core.transposes(rows)))
                keys = [each for each in keys if each not in pair]
            yield np.frombuffer(b"".join(keys), np.uint8).reshape(-1, len(key))

        patch.setattr(Found, "chunks", chunks)
        members = listing.list_members

        def list_members(problem, keys, witnesses, *others):
            keys = sorted(keys)
            if keys and twice:
                key = keys[int(place * len(keys))]
                keys += to_keys(from_bytes(key, problem.n)[:, ::-1])
                witnesses = witnesses | {keys[-1]: witnesses.get(key)}
            elif keys:
                del keys[int(place * len(keys))]
            return members(problem, keys, witnesses, *others)

        patch.setattr(listing, "list_members", list_members)

    return plant


CODES = ["codes", "structured codes"]
BUILT = ["supports", "partials", "seeds", "template", "tetrads"]
LISTED = [*CODES, "supports", "candidates", "code", "group"]
EVERY = list(dict.fromkeys([*CODES, *BUILT, *LISTED, "orbits", "patterns"]))

# Kind -> how it is planted, and under which covers. It stays in place while `verify` runs, whose
# recount shares the graphs, their rows and their groups, but not the run's cubes and classes.
KINDS = {
    "graph dropped": (in_the_graphs(dropping), EVERY),
    "graph doubled": (in_the_graphs(doubling), EVERY),
    "partial dropped": (partial_dropped, BUILT),
    "cube dropped": (in_the_cubes(cube_times(0)), EVERY),
    "cube doubled": (in_the_cubes(cube_times(2)), EVERY),
    "rows lost in cubes": (in_the_cubes(rows_lost), EVERY),
    "type rule corrupted": (in_the_cubes(type_barred), EVERY),
    "row dropped": (in_the_listing(one_row(dropping)), LISTED),
    "row doubled": (in_the_listing(one_row(doubling)), LISTED),
    "a graph's rows dropped": (in_the_listing(every_row), LISTED),
    "false generator": (false_generator, EVERY),
    "stored generator corrupted": (stored_generator, CODES),
    "solutions lost": (solutions_lost, EVERY),
    "class dropped": (in_the_classes(twice=False), EVERY),
    "class doubled": (in_the_classes(twice=True), EVERY),
}
