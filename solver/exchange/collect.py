"""Reading the answers to a dump, and writing its next round.

An instance is finished while its own file and an answer UNSAT lie side by side. An answer with
models gives a new file, under a new name, that blocks them.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import count
from pathlib import Path

from solver.classes.labeller import Classes
from solver.classes.listing import list_classes
from solver.encodings import dimacs
from solver.errors import IncompleteError, InputError
from solver.exchange import manifest as manifests
from solver.exchange.formats import instance_text
from solver.exchange.manifest import Instance, Manifest, Settings
from solver.planning.plan import Plan
from solver.problem.stating import with_data
from solver.runs.confirming import confirm
from solver.runs.results import Classification
from solver.runs.structured import save_with_derivation
from solver.search.answers import AskedFormula, BadAnswer, Choice, read_models, solutions
from solver.system.locking import locked
from solver.work.engine import inline_engine, open_engine
from solver.work.progress import Progress

USED = "used"
_LARGEST_ORBIT = 50_000


@dataclass
class Round:
    """What one pass over the folder did."""

    pending: list[Instance] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    superseded: list[Path] = field(default_factory=list)
    unanswered: int = 0
    large_orbits: bool = False


def _orbit(choice: Choice, permutations: list[list[int]]) -> set[Choice] | None:
    """None if it is too large to block."""
    orbit, fresh = {choice}, {choice}
    while fresh and len(orbit) <= _LARGEST_ORBIT:
        fresh = {
            tuple(sorted([images[row - 1] for row in rows]))
            for rows in fresh
            for images in permutations
        } - orbit
        orbit |= fresh
    return None if fresh else orbit


def _block(
    instance: Instance, choices: Sequence[Choice], settings: Settings, this: Round
) -> tuple[list[Choice], list[Choice]]:
    """The choices to remember, and those to block.

    Lex-leader constraints from generators let thousands of images of a solution through, and each
    would take a round. They are of its class, so they are blocked with it.
    """
    if settings.symmetry == "none":
        return list(choices), list(choices)
    permutations = (instance.cube.permutations() + 1).tolist()
    kept: list[Choice] = []
    blocked: set[Choice] = set()
    for choice in choices:
        if choice not in blocked:
            orbit = _orbit(choice, permutations)
            if orbit is None:
                this.large_orbits, permutations = True, []
            kept.append(choice)
            blocked |= orbit or {choice}
    return kept, sorted(blocked)


def _set_aside(path: Path) -> None:
    """Move a file that is no longer current into the subfolder, replacing nothing there."""
    if path.exists():
        (path.parent / USED).mkdir(exist_ok=True)
        names = (path.parent / USED / f"{path.name}{f'.{i}' if i else ''}" for i in count())
        path.rename(next(name for name in names if not name.exists()))


def _restore(folder: Path, settings: Settings, instance: Instance, this: Round) -> None:
    """An answer that lay beside a missing or altered file may be about anything."""
    path = folder / instance.file
    _set_aside(path.with_suffix(".out"))
    _set_aside(path)
    text = instance_text(settings, instance.label, instance.cube)
    _, blocked = _block(instance, instance.found, settings, this)
    instance.write(folder, ".cnf", dimacs.extended(text, dimacs.blocking(blocked)))
    this.notes.append(f"{path.name} was missing or altered; it is written anew as {instance.file}")


def _advance(folder: Path, settings: Settings, instance: Instance, this: Round) -> bool:
    """Take in the instance's answer, if there is one; True if the instance is finished."""
    path = folder / instance.file
    text = instance.read(folder)
    if text is None:
        _restore(folder, settings, instance, this)
        return False
    answer = path.with_suffix(".out")
    try:
        models = read_models(answer.read_bytes().decode(errors="replace"))
        if not models:
            return True
        variables, clauses = dimacs.read_cnf(text)
        formula = AskedFormula(variables, instance.cube.size, clauses)
        choices = sorted(set(map(formula.choice, models)))
        solutions(instance.cube, choices)
    except FileNotFoundError:
        this.unanswered += 1
        return False
    except BadAnswer as fault:
        this.notes.append(f"{answer.name} {fault}; solve {path.name} again")
        return False
    kept, blocked = _block(instance, choices, settings, this)
    instance.found += kept
    instance.write(folder, ".cnf", dimacs.extended(text, dimacs.blocking(blocked)))
    this.superseded.append(path)
    return False


def _doubt(plan: Plan, keys: set[bytes], progress: Progress) -> str | None:
    """Why the answers UNSAT cannot all be true, if they cannot."""
    with open_engine(progress) as engine:
        try:
            confirm(plan, keys, engine, "the solver that answered")
        except IncompleteError as error:
            return str(error)
    return None


def _classification(manifest: Manifest, this: Round, progress: Progress) -> Classification:
    plan, found = manifest.settings.plan.search, Classes()
    problem = plan.problem
    for instance in manifest.instances:
        if instance.found:
            plan.labeller.add(solutions(instance.cube, instance.found), found)
    classes = list_classes(problem, found, complete=False)
    fault = None
    if this.pending:
        fault = f"{len(this.pending)} of {len(manifest.instances)} instances are not yet UNSAT"
    elif plan.cover_name:
        fault = _doubt(plan, found.keys, progress)
    if not fault and not problem.conditions and any(c.transpose is None for c in classes):
        fault = "a transposed class is lacking, so some answer UNSAT is false; use another solver"
    n, k, settings = problem.n, problem.k, plan.fields() | {"backend": "collect"}
    statistics: dict[str, float] = {"cubes": len(manifest.instances)}
    reason = fault or manifest.reason
    return Classification(n, k, not fault, classes, len(classes), reason, settings, statistics)


def collect(folder: Path, progress: Progress) -> tuple[Classification, Path, Round]:
    """The classes known so far, where they are saved, and what is left to do."""
    if not (folder / manifests.NAME).is_file():
        manifests.load(folder)  # refuses, before the lock makes the folder
    with locked(folder):
        manifest, this = manifests.load(folder), Round()
        if manifest.settings.format != "dimacs":
            raise InputError(
                f"{folder} holds a dump with format={manifest.settings.format}, and `collect` "
                "reads answers to DIMACS only; dump again with format=dimacs"
            )
        problem = with_data(manifest.settings.plan.problem, folder)
        plan = replace(manifest.settings.plan, problem=problem)
        manifest.settings = replace(manifest.settings, plan=plan)
        files = [instance.file for instance in manifest.instances]
        for done, instance in enumerate(manifest.instances):
            if not _advance(folder, manifest.settings, instance, this):
                this.pending.append(instance)
            if progress.due():
                progress.show("collect", f"{done} of {len(files)} instances", done / len(files))
        # Until the manifest is replaced, the last round is whole and this one can be repeated.
        if files != [instance.file for instance in manifest.instances]:
            manifests.save(manifest, folder)
        manifests.save_pending(this.pending, folder)
        for path in this.superseded:
            path.unlink()
            _set_aside(path.with_suffix(".out"))
        result = _classification(manifest, this, progress)
        return *save_with_derivation(result, plan, folder, inline_engine()), this
