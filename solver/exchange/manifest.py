"""manifest.json: what each instance of a dump means, and which solutions are known.

It holds the rows themselves, so reading answers needs neither the codes nor the splitter.
"""

import hashlib
import json
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from solver.classes.spelling import from_json_rows
from solver.covers.templates import lines_from_text, template_text
from solver.matrices.packed import core, from_integers, pack, to_integers, unpack
from solver.matrices.phases import json_rows
from solver.matrices.roots import REAL
from solver.matrices.signed import (
    from_points,
    to_points,
)
from solver.native._core import Cube
from solver.planning.plan import Plan, has_plain_cubes
from solver.problem.problem import Problem
from solver.search.answers import Choice
from solver.search.backend import is_plain
from solver.system.files import write_atomically
from solver.system.keeping import protect, set_aside
from solver.system.stored import stored_json

NAME = "manifest.json"
PENDING = "pending.txt"
FORMAT = "weighing-solver/manifest"
VERSION = 4
"""Of a dump of plain cubes. One with places, a group or a user's rows is of version 3, any other
with a structure of version 2, and the rest of version 1."""
_PLAIN = "format", "symmetry", "cube_size"
_PENDING_LINE = rb"w\d+-\d+-g[\dc-]+-[0-9a-f]{8}\.[a-z]+\n"


@dataclass(frozen=True)
class Settings:
    """The options of the dump. Its instances are those of the plan's search."""

    plan: Plan
    format: str
    symmetry: str
    cube_size: int | None
    """None if the graphs are not split."""

    def record(self) -> dict[str, Any]:
        return self.plan.fields() | {name: getattr(self, name) for name in _PLAIN}


@dataclass(eq=False)
class Instance:
    """A cube and its file."""

    label: str
    """The file's name, less its digest and its suffix."""
    cube: Cube
    """As the manifest has it: without its parents, and without the rules that only narrow it."""
    found: list[Choice] = field(default_factory=list)
    """Solutions that the file blocks. Whatever else it blocks is an image of one of them."""
    file: str = ""
    sha256: str = ""

    def write(self, folder: Path, suffix: str, text: str) -> None:
        """The name holds a digest of the text, so an answer cannot pass for that of another."""
        data = text.encode()
        self.sha256 = hashlib.sha256(data).hexdigest()
        self.file = f"{self.label}-{self.sha256[:8]}{suffix}"
        if (folder / self.file).exists() and self.read(folder) is None:
            set_aside(folder / self.file)
        (folder / self.file).write_bytes(data)

    def read(self, folder: Path) -> str | None:
        """The file's text; None if it is missing or is not as it was written."""
        try:
            data = (folder / self.file).read_bytes()
        except FileNotFoundError:
            return None
        return data.decode() if hashlib.sha256(data).hexdigest() == self.sha256 else None


@dataclass
class Manifest:
    settings: Settings
    instances: list[Instance]
    reason: str | None = None
    """The theorem that rules the case out."""


def cube_record(cube: Cube, settings: Settings) -> dict[str, Any]:
    n, q = cube.n, settings.plan.problem.q
    chosen, rows = (json_rows(unpack(each, n), q) for each in (cube.chosen, cube.candidates))
    if is_plain(cube):
        return {"chosen": chosen, "rows": rows, "monomials": cube.generators().tolist()}
    placed = not settings.plan.cover.signs_supports(cube)
    quotas, places = [] if placed else cube.quotas, cube.places()
    supports = unpack(from_integers((ones for ones, _ in quotas), n), n).tolist()
    record: dict[str, Any] = {
        "chosen": chosen,
        "rows": rows,
        "quotas": [[ones, count] for ones, (_, count) in zip(supports, quotas, strict=True)],
        "generators": from_points(cube.generators()).tolist(),
    }
    if len(prescribed := cube.prescribed()):
        record["group"] = from_points(prescribed).tolist()
    if placed and places:
        record["places"] = {
            "template": template_text(places.lines(), n),
            "sign": places.sign,
            "columns": places.columns,
            "chosen": cube.chosen_tags,
            "rows": cube.tags,
        }
    return record


def cube_from(record: dict[str, Any], problem: Problem) -> Cube:
    n, k, q = problem.n, problem.k, problem.q

    def table(rows: Any) -> NDArray[np.int8]:
        return np.array(rows, np.int8).reshape(len(rows), n)

    def perms(name: str) -> NDArray[np.uint8]:
        return to_points(table(record.get(name, []))).astype(np.uint8)

    chosen, rows = (pack(from_json_rows(record[name], n, q), q) for name in ("chosen", "rows"))
    if "monomials" in record:
        from solver.search.plain import PlainCube

        monomials = np.array(record["monomials"], np.int16).reshape(-1, n)
        return cast(Cube, PlainCube.restored(q, k, chosen, rows, monomials))
    native = core(n)
    cube: Cube
    if given := record.get("places"):
        places = native.Places(lines_from_text(given["template"]), given["sign"], given["columns"])
        cube = places.restored(k, chosen, given["chosen"], rows, given["rows"], perms("generators"))
    else:
        quotas = [(to_integers(pack(table([ones])))[0], count) for ones, count in record["quotas"]]
        cube = native.Cube(n, k, chosen, rows, quotas, perms("generators"))
    # Version 2 names a prescribed automorphism by its shape.
    group = native.Turn(*record["turn"]).generators() if record.get("turn") else perms("group")
    return cube.under(group) if len(group) else cube


def _record(instance: Instance, settings: Settings) -> dict[str, Any]:
    record = cube_record(instance.cube, settings)
    return record | {"file": instance.file, "sha256": instance.sha256, "found": instance.found}


def _instance(record: dict[str, Any], problem: Problem) -> Instance:
    name = re.fullmatch(r"([a-z0-9-]+)-[0-9a-f]{8}\.[a-z]+", record["file"])
    if not name:
        raise ValueError("a file's name is not one that `dump` gives")
    cube, found = cube_from(record, problem), list(map(tuple, record["found"]))
    return Instance(name[1], cube, found, record["file"], record["sha256"])


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), sort_keys=True)


def _checksum(head: dict[str, Any], lines: list[str]) -> str:
    """Over the content and not the layout. It is what notices an instance that has gone."""
    digest = hashlib.sha256(_compact([head["settings"], head["reason"]]).encode())
    for line in lines:
        digest.update(line.encode())
    return digest.hexdigest()


def save(manifest: Manifest, folder: Path) -> None:
    settings, wanted = manifest.settings, manifest.settings.plan.problem.restriction
    newest = "route" in settings.record() or wanted.conditions or wanted.automorphism
    plain = wanted.q != REAL or has_plain_cubes(settings.plan.cover_name)
    head = {
        "format": FORMAT,
        "version": VERSION if plain else 3 if newest else 2 if wanted else 1,
        "settings": settings.record(),
        "reason": manifest.reason,
    }
    lines = [_compact(_record(instance, settings)) for instance in manifest.instances]
    opening = json.dumps({**head, "checksum": _checksum(head, lines)})[:-1]
    write_atomically(folder / NAME, f'{opening}, "instances": [\n' + ",\n".join(lines) + "\n]}\n")


def save_pending(instances: list[Instance], folder: Path) -> None:
    protect(folder / PENDING, rb"(?:%s)*\Z|(?:%s){50}" % (_PENDING_LINE, _PENDING_LINE))
    write_atomically(folder / PENDING, "".join(f"{instance.file}\n" for instance in instances))


def load(folder: Path) -> Manifest:
    with stored_json(
        folder / NAME,
        FORMAT,
        VERSION,
        if_missing="give the folder that `dump` or `plan` wrote",
        if_damaged="is damaged or no manifest ({}); restore it, or dump to another folder".format,
    ) as data:
        if data["checksum"] != _checksum(data, [_compact(item) for item in data["instances"]]):
            raise ValueError("its content does not match its checksum")
        given, problem = data["settings"], Problem.among(data["settings"])
        settings = Settings(Plan.among(problem, given), *(given[key] for key in _PLAIN))
        instances = [_instance(record, problem) for record in data["instances"]]
        return Manifest(settings, instances, data["reason"])
