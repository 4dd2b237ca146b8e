"""Faults to plant. Each takes a monkeypatch and a seeded source of chance; workers inherit it."""

from dataclasses import replace
from hashlib import sha256

import numpy as np

from solver import codes
from solver.classes.found import Found
from solver.classes.labeller import Labeller
from solver.covers import by_orbits, by_rows
from solver.covers.by_orbits import OrbitCover
from solver.covers.by_partials import PartialCover
from solver.covers.by_patterns import MirroredCover
from solver.covers.by_places import Fillings, PlaceCover
from solver.covers.by_plain import PlainCover
from solver.covers.by_supports import SupportCover
from solver.covers.by_tetrads import TetradCover
from solver.covers.partials import D6, TETRAD, PartialMatrices
from solver.generate import levels
from solver.matrices import congruence, structure
from solver.matrices.blocks import components, joined_indices
from solver.matrices.complex_core import ComplexCore
from solver.matrices.packed import from_bytes, pack, to_keys, unpack
from solver.matrices.roots import conjugates
from solver.native import _complex, _core
from solver.runs import jobs, structured
from solver.search.backend import is_plain
from solver.search.clique import CliqueBackend
from solver.search.method import Method
from solver.search.plain import PlainCube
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
    return lambda items: [*items, *items[int(place * len(items)) :][:1]]


def in_the_graphs(change):
    def plant(patch, chance):
        changed = change(chance)
        wrap(patch, codes, "stored_codes", changed)
        covers = SupportCover, PartialCover, OrbitCover, PlaceCover, MirroredCover
        for cover in *covers, by_rows.RowCover, PlainCover:
            wrap(patch, cover, "graphs", changed)

    return plant


def partial_dropped(patch, chance):
    marked = marking(chance, 5)
    for owner, name in (_core, "extend_patterns"), (_core, "extend_partials"), (_complex, "extend"):
        wrap(patch, owner, name, lambda table: table[[not marked(line) for line in table]])
    wrap(patch, Fillings, "extend", lambda some: [m for m in some if not marked(np.bytes_(m))])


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
    if is_plain(cube):
        return PlainCube.restored(cube.q, cube.k, cube.chosen, rows, generators)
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
        rows, chosen = (unpack(each, cube.n) != 0 for each in (cube.candidates, cube.chosen))
        meetings = rows.astype(int) @ chosen.T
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
        honest, begin, place = Found.chunks, Found.__init__, chance.random()

        def remembering(self, n, folder, at_least=0, witnessed=False, q=2, rows=None):
            begin(self, n, folder, at_least, witnessed, q, rows)
            self.q = q

        def chunks(self):
            records = sorted(record.tobytes() for chunk in honest(self) for record in chunk)
            record, size = records[int(place * len(records))], self._key_bytes
            rows = from_bytes(key := record[:size], self._n, q=self.q)
            if twice:
                records.append(rows[:, ::-1].tobytes() + record[size:])
            else:
                pair = key, *to_keys(Labeller(q=self.q).transposed_forms(rows))
                records = [each for each in records if each[:size] not in pair]
            yield np.frombuffer(b"".join(records), np.uint8).reshape(-1, len(record))

        patch.setattr(Found, "__init__", remembering)
        patch.setattr(Found, "chunks", chunks)

    return plant


def family_missing(patch, seeds):
    """The cover never has these seeds, so its build, its graphs and its counts all agree."""
    honest = TetradCover.__init__

    def without(self, *given):
        honest(self, *given)
        self.families = [f for f in self.families if f.kind.seeds != seeds] or self.families

    patch.setattr(TetradCover, "__init__", without)


def family_dies_out(patch, seeds):
    honest = _core.extend_partials

    def extend(family, table):
        return honest(family, table)[: 0 if (family.seeds, table.shape[1]) == (seeds, 2) else None]

    patch.setattr(_core, "extend_partials", extend)


def seeds_lost(patch, seeds):
    honest = levels._next_level

    def next_level(family, *given):
        members = honest(family, *given)
        ours = isinstance(family, PartialMatrices) and family.kind.seeds == seeds
        return [member for member in members if not (ours and family.is_finished(member))]

    patch.setattr(levels, "_next_level", next_level)


def graphs_lost(patch, seeds):
    wrap(patch, TetradCover, "graphs", lambda graphs: [g for g in graphs if g.kind.seeds != seeds])


FAMILY_LOSSES = {
    "missing": family_missing,
    "dies out": family_dies_out,
    "seeds lost": seeds_lost,
    "graphs lost": graphs_lost,
}
NOTICED = {
    "missing": "no such seeds",
    "dies out": "of 3 rows lacks",
    "seeds lost": "of [46] rows lacks",
    "graphs lost": "not those that were counted",
}


def kind_missing(patch, chance):
    """The d6s or the tetrads, or a shape of an automorphism."""
    family_missing(patch, chance.choice([D6, TETRAD]))
    wrap(patch, by_orbits, "shapes", dropping(chance))


def kind_lost(patch, chance):
    """The same, but in the build or after it."""
    chance.choice([*FAMILY_LOSSES.values()][1:])(patch, chance.choice([D6, TETRAD]))
    place = chance.random()

    def without_a_shape(graphs):
        return [g for g in graphs if g.shape != graphs[int(place * len(graphs))].shape]

    wrap(patch, OrbitCover, "graphs", without_a_shape)


def forms_merged(patch, chance):
    """Some classes get the form of another: of their negative, or of the first of a batch."""
    honest, marked, negating = _core.congruent_forms, marking(chance, 3), chance.randrange(2)

    def forms(rows):
        found = honest(rows)
        others = honest(pack(-unpack(rows, rows.shape[1]))) if negating else found[:1]
        return np.where(np.array([*map(marked, found)], bool)[:, None], others, found)

    patch.setattr(_core, "congruent_forms", forms)


def forms_split(patch, chance):
    """Some matrices are taken for their own forms."""
    honest, marked = _core.congruent_forms, marking(chance, 3)

    def forms(rows):
        return np.where(np.array([*map(marked, rows)], bool)[:, None], rows, honest(rows))

    patch.setattr(_core, "congruent_forms", forms)


def orders_doubled(patch, chance):
    """By the core and by nauty alike, so that the two agree."""
    marked, native, connected = marking(chance, 3), _core.congruent_orders, congruence._by_the_core

    def times(S):
        """An order is a product over the components, so only a connected matrix is changed."""
        return 2 if len(components(joined_indices(S))) == 1 and marked(S) else 1

    def orders(rows):
        forms = (congruence.congruence_class(S).matrix for S in unpack(rows, rows.shape[1]))
        return [order * times(S) for S, order in zip(forms, native(rows), strict=True)]

    def classes(stack):
        return [replace(c, aut_order=c.aut_order * times(c.matrix)) for c in connected(stack)]

    patch.setattr(_core, "congruent_orders", orders)
    patch.setattr(congruence, "_by_the_core", classes)


def in_the_complex_forms(other):
    """`other` gives false forms, and the matrices by whose marks they are put in."""

    def plant(patch, chance):
        honest, marked = ComplexCore.canonical_forms, marking(chance, 3)

        def forms(self, rows):
            found = honest(self, rows)
            others, keys = other(lambda each: honest(self, each), self._q, rows, found)
            return np.where(np.array([*map(marked, keys)], bool)[:, None], others, found)

        patch.setattr(ComplexCore, "canonical_forms", forms)

    return plant


def as_conjugates(honest, q, rows, forms):
    return honest(pack(conjugates(unpack(rows, rows.shape[1]), q), q)), forms


def as_they_are(honest, q, rows, forms):
    return rows, rows


def complex_orders_doubled(patch, chance):
    """Of all the classes with some orders, so that transposes agree."""
    marked = marking(chance, 3)
    wrap(patch, ComplexCore, "aut_orders", lambda f: [a << marked(np.bytes_(str(a))) for a in f])


def members_lost(patch, chance):
    marked = marking(chance, 3)
    wrap(patch, structured, "structured_classes", lambda f: [c for c in f if not marked(c.matrix)])


def dualities_lost(patch, chance):
    """With their share, so that the derivation's own count holds."""
    marked = marking(chance, 3)
    wrap(patch, structure, "_polarities", lambda found: (p for p in found if not marked(p[0])))


def sum_lost(patch, chance):
    """One of the ways in which equal blocks stand alone or in pairs."""
    wrap(patch, structure, "_sums", dropping(chance))


def ordinary_skipped(patch, chance):
    marked = marking(chance, 3)
    honest = structured.structured_classes
    patch.setattr(
        structured, "structured_classes", lambda W, *a: [] if marked(W) else honest(W, *a)
    )


CODES = ["codes", "structured codes"]
BUILT = ["supports", "partials", "seeds", "template", "tetrads", "d6s and tetrads", "hadamard"]
LISTED = [*CODES, "supports", "candidates", "code", "group"]
OTHERS = ["orbits", "patterns", "derived", "orderly", "twins"]
IN_THE_CORE = list(dict.fromkeys([*CODES, *BUILT, *LISTED, *OTHERS]))
PLAIN = ["complex", "plain"]  # the cover by plain cubes, for q above 2 and for real matrices
EVERY = [*IN_THE_CORE, *PLAIN]
CONGRUENT = ["structured codes", "seeds", "patterns", "derived"]
OF_SEVERAL_KINDS = ["d6s and tetrads", "orbits"]

# Kind -> how it is planted, and under which covers. It stays in place while `verify` runs, whose
# recount shares the graphs, their rows and their groups, but not the run's cubes and classes.
KINDS = {
    "graph dropped": (in_the_graphs(dropping), EVERY),
    "graph doubled": (in_the_graphs(doubling), EVERY),
    "partial dropped": (partial_dropped, [*BUILT, *PLAIN, "twins"]),
    "cube dropped": (in_the_cubes(cube_times(0)), EVERY),
    "cube doubled": (in_the_cubes(cube_times(2)), EVERY),
    "rows lost in cubes": (in_the_cubes(rows_lost), EVERY),
    "type rule corrupted": (in_the_cubes(type_barred), EVERY),
    "row dropped": (in_the_listing(one_row(dropping)), LISTED),
    "row doubled": (in_the_listing(one_row(doubling)), LISTED),
    "a graph's rows dropped": (in_the_listing(every_row), LISTED),
    "false generator": (false_generator, IN_THE_CORE),  # a restored plain cube ignores its group
    "stored generator corrupted": (stored_generator, CODES),
    "solutions lost": (solutions_lost, EVERY),
    "class dropped": (in_the_classes(twice=False), EVERY),
    "class doubled": (in_the_classes(twice=True), EVERY),
    "kind of seed missing": (kind_missing, OF_SEVERAL_KINDS),
    "kind of seed lost": (kind_lost, OF_SEVERAL_KINDS),
    "congruent forms merged": (forms_merged, CONGRUENT),
    "congruent forms split": (forms_split, CONGRUENT),
    "congruent orders doubled": (orders_doubled, CONGRUENT),
    "derived members lost": (members_lost, ["derived"]),
    "dualities lost": (dualities_lost, ["derived"]),
    "direct sum lost": (sum_lost, ["derived"]),
    "ordinary class skipped": (ordinary_skipped, ["derived"]),
    "complex forms merged": (in_the_complex_forms(as_conjugates), ["complex"]),
    "complex forms split": (in_the_complex_forms(as_they_are), ["complex"]),
    "complex orders doubled": (complex_orders_doubled, ["complex"]),
}
