"""One classification from start to end: its folder, its journal, its workers and its result."""

import math
import os
import time
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from solver.classes import listing
from solver.classes.found import Found
from solver.classes.labeller import Classes
from solver.classes.store import Store
from solver.covers import choice
from solver.covers.cover import Cover, build_graphs
from solver.errors import IncompleteError, InputError
from solver.matrices.deadline import Deadline
from solver.problem.stating import Source, only, state_each
from solver.runs import journal as journals
from solver.runs import results
from solver.runs.confirming import confirm
from solver.runs.driver import Driver
from solver.runs.jobs import classes_of
from solver.runs.racing import LONGEST, Entry, is_hopeless, race
from solver.runs.request import Request, check_timeout, labeller_of
from solver.runs.results import Classification
from solver.search.method import Method
from solver.system.keeping import ORDINARY, discard_journal, make_way
from solver.system.locking import locked
from solver.work.engine import open_engine
from solver.work.progress import Progress

INTERRUPTED = "interrupted"
LIMITED = "the limit was reached"
_LARGE_BYTES = 10**9


def _new_cover(request: Request) -> Entry:
    """With a guess at its seconds on one core, or 0 for want of one."""
    problem = request.problem
    rivals = choice.rival_covers(problem) if request.cover == "auto" else []
    if not rivals or rivals[0].name in ("orbits", "rows"):
        cover = choice.formula_cover(problem, request.cover)
        return Entry(cover, choice.seconds(cover) if cover.fitted else 0)
    if problem.conditions and (request.limit or request.timeout):  # there is nothing to choose
        return Entry(rivals[0], 0)
    best = race(problem, request.method, min(LONGEST, (request.timeout or math.inf) / 10))
    if is_hopeless(problem, best) and not (request.timeout or request.limit or request.scheduler):
        some = "more known entries" if problem.conditions else "automorphism="
        raise InputError(
            f"{problem} is out of reach: a rough guess is {best.seconds / 3600:.0e} core-hours. "
            f"Use `find` for one matrix, {some} for some, or cover={best.cover.name} to start "
            "anyway"
        )
    return best


def _defaults(request: Request) -> set[str]:
    """The settings that an earlier release may have chosen otherwise."""
    return {"splitting", "cube_size"} | (set() if request.method.engine else {"engine"})


def _resumable(request: Request, path: Path) -> journals.Journal | None:
    """The journal at `path` if it is this run's. Refuses one that holds another run's work."""
    journal = journals.Journal(path)
    then = journal.settings or {}
    now = request.settings(then.get("cover") if request.cover == "auto" else request.cover)
    other = {key: then.get(key) for key in now | then if now.get(key) != then.get(key)}
    if journal.settings and journal.stage != "finished":
        older = then["splitting"][0] < now["splitting"][0]
        if other and older and other.keys() <= _defaults(request):
            journal.change_settings(now, split_anew=True)
            return journal
        # A path names the same cube whatever the size of the leaves, so no work is lost.
        if other.keys() == {"cube_size"} and not request.method.cube_size:
            journal.change_settings(now)
            return journal
        if not other:
            return journal
    with closing(journal):
        if not journal.holds_work():
            return None
    if "rules" in other:
        other["rules"] = "false" if request.method.rules else "true"
    named = ", ".join(f"{key}={value}" for key, value in other.items())
    raise InputError(
        f"{request.out} holds an unfinished run with other settings ({named}); resume it with "
        "those, choose another folder with out=, or discard it with restart=true"
    )


def _begin(request: Request, entry: Entry, progress: Progress) -> journals.Journal:
    picked = " (picked by cover=auto)" if request.cover == "auto" else ""
    name, path = entry.cover.name, request.out and request.out / journals.NAME
    progress.note(f"{request.problem}: cover {name}{picked}, backend {request.method.backend}")
    progress.note("a cover says where to search, and a cube is one part of it; see `help terms`")
    if entry.seconds > 3600:
        progress.note("this may take hours or far longer; `estimate` measures it")
    if path:
        make_way(path.parent, request.settings(name))
        discard_journal(path)
        request.problem.keep_data(path.parent)
    journal = journals.Journal(path)
    journal.begin(request.settings(name))
    return journal


def _search_and_list(request: Request, driver: Driver) -> tuple[Store, str | None]:
    """The classes, and why they are not all."""
    problem, found, engine = request.problem, driver.found, driver.engine
    n, k = problem.n, problem.k
    if not driver.search(request.method, request.limit):
        some = Classes(set(sorted(found.keys)[: request.limit]), found.witnesses)
        return listing.list_classes(problem, some, False, engine), LIMITED
    if request.method.command:
        parts = (classes_of(driver.labeller, n, chunk.tobytes()) for chunk in found.chunks())
        known = {key for part in parts for key in part.keys}
        solver = repr(request.method.command)
        # An earlier release's journal may hold other graphs than those that the cover counts by.
        graphs = build_graphs(driver.cover, engine)
        confirm(driver.cover, graphs, driver.labeller, known, engine, solver)
    if problem.congruent or problem.conditions:
        return listing.list_classes(
            problem, Classes(found.keys, found.witnesses), True, engine
        ), None
    size = results.list_bytes(n, k, found.count)
    if request.out and request.listed and size > _LARGE_BYTES:
        engine.progress.note(
            f"classes.json and classes.txt will take about {size / 1e9:.1f} GB; to do without "
            "them, stop the run and resume it with list=false"
        )
    return listing.list_found(n, k, found, engine, request.out), None


def _drive(request: Request, driver: Driver, began: float) -> Classification:
    try:
        classes, reason = _search_and_list(request, driver)
        found = len(classes)
    except (IncompleteError, KeyboardInterrupt) as stop:
        driver.engine.pool.close()
        reason, found = str(stop) or INTERRUPTED, driver.found.count
        classes = listing.list_in_haste(request.problem, driver.found, 0.5)
    statistics = {
        name: round(value, 4) if name.endswith("seconds") else int(value)
        for name, value in sorted(driver.effort.items())
    }
    statistics["journal_seconds"] = round(driver.journal.seconds, 4)
    statistics["seconds"] = round(time.monotonic() - began, 4)
    settings = driver.journal.settings or {}
    n, k = request.problem.n, request.problem.k
    return Classification(n, k, reason is None, classes, found, reason, settings, statistics)


def _derived(request: Request, progress: Progress) -> Classification:
    """The ordinary run has a subfolder, where it resumes. Its limit grows until ours is met."""
    from solver.runs import structured  # an ordinary run does not wait for this import

    problem, limit = request.problem, request.limit
    end = time.monotonic() + (request.timeout or math.inf)
    out = request.out and request.out / ORDINARY
    if request.out:
        make_way(request.out, request.settings(None))
    cover = "auto" if request.cover == choice.DERIVED else request.cover
    part = replace(request, problem=problem.ordinary, cover=cover, out=out, listed=False)
    while True:
        ordinary, _ = execute(part, progress)
        left = request.timeout and max(1.0, end - time.monotonic())
        try:
            if ordinary.reason == INTERRUPTED:
                raise KeyboardInterrupt
            with open_engine(progress, request.jobs, request.scheduler, left) as engine:
                result = structured.derived(ordinary, problem, engine, limit)
        except (IncompleteError, KeyboardInterrupt) as stop:
            nothing = listing.list_classes(problem, Classes(), complete=False)
            settings, reason = ordinary.settings | problem.fields(), str(stop) or INTERRUPTED
            return Classification(problem.n, problem.k, False, nothing, 0, reason, settings)
        if result.found == limit:
            return replace(result, complete=False, reason=LIMITED)
        if ordinary.reason != LIMITED:
            return result
        part = replace(part, limit=8 * ordinary.found, timeout=left, restart=False)


def _began_derived(request: Request) -> bool:
    """Whether the folder holds the unfinished ordinary run that this structured one needs."""
    path = request.out and request.out / ORDINARY / journals.NAME
    if not (path and path.exists()) or request.restart or request.problem.conditions:
        return False
    with closing(journals.Journal(path)) as journal:
        return request.problem.congruent and journal.holds_work()


def _searched(
    request: Request, progress: Progress, stack: ExitStack
) -> tuple[Classification, journals.Journal | None]:
    problem, began = request.problem, time.monotonic()
    path = request.out and request.out / journals.NAME
    journal = _resumable(request, path) if path and path.exists() and not request.restart else None
    if journal:
        stack.callback(journal.close)
    elif choice.is_derived(problem, request.cover) or _began_derived(request):
        return _derived(request, progress), None
    with ExitStack() as workers:
        engine = workers.enter_context(
            open_engine(progress, request.jobs, request.scheduler, request.timeout)
        )
        if journal and journal.settings:
            progress.note(f"resuming from {path}, with cover {journal.settings['cover']}")
            cover: Cover = choice.problem_cover(problem, journal.settings["cover"])
        elif (entry := _new_cover(request)).derived:
            workers.close()
            return _derived(replace(request, cover=choice.DERIVED), progress), None
        else:
            journal, cover = _begin(request, entry, progress), entry.cover
            stack.callback(journal.close)
        in_memory = math.inf if problem.congruent or problem.conditions else request.limit or 0
        with closing(Found(problem.n, request.out, in_memory)) as found:
            driver = Driver(cover, labeller_of(problem, cover), journal, engine, found)
            return _drive(request, driver, began), journal


def _execute(
    request: Request, progress: Progress, stack: ExitStack
) -> tuple[Classification, Path | None]:
    problem, journal = request.problem, None
    if reason := problem.obstruction():
        nothing = listing.list_classes(problem, Classes(), complete=True)
        settings = request.settings(None)
        result = Classification(problem.n, problem.k, True, nothing, 0, reason, settings)
    else:
        result, journal = _searched(request, progress, stack)
    if not request.out:
        return result, None
    make_way(request.out, result.settings, journal_open=journal is not None)
    problem.keep_data(request.out)
    saved = results.save(result, request.out, request.listed)
    if journal and result.complete:
        journal.mark_finished()
    return result, saved


def execute(request: Request, progress: Progress) -> tuple[Classification, Path | None]:
    """The result, and where it was saved. After Ctrl-C its reason is INTERRUPTED."""
    with ExitStack() as stack:
        if request.out:
            stack.enter_context(locked(request.out))
        try:
            return _execute(request, progress, stack)
        except OSError as error:
            place = request.out or "the temporary folder"
            raise IncompleteError(
                f"cannot save the classes in {place} ({error.strerror}); free some disk "
                "space and run the same command again. The journal keeps what was committed"
            ) from error


def classify(
    n: int | None = None,
    k: int | None = None,
    *,
    backend: str = "sat",
    cover: str = "auto",
    symmetry: str = "both",
    engine: str | None = None,
    command: str | None = None,
    cube_size: int | None = None,
    rules: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | os.PathLike[str] | None = None,
    restart: bool = False,
    timeout: float | None = None,
    limit: int | None = None,
    progress: bool = False,
    list: bool = True,
    automorphism: int | None = None,
    structure: str | None = None,
    diagonal: str | None = None,
    under: str | None = None,
    candidates: Source = None,
    code: Source = None,
    m: int | None = None,
    unbiased: Source = None,
    group: Source = None,
    template: Source = None,
) -> Classification:
    """The weighing matrices W(n,k) up to signed row and column permutations.

    The options are those of `python -m solver run`, but nothing is saved unless `out` is given.
    If the search stops early, the result has `complete` False and `count` None.
    With `list=False` its classes stay on the disk, and are read as they are needed.
    `candidates`, `code`, `unbiased`, `group` and `template` are paths or arrays, and may settle n
    and k. With any of them, each class has a `witness` that meets them.

    >>> classify(12, 6)
    <W(12,6): 8 classes>
    """
    method = Method(backend, symmetry, engine, command, cube_size, rules)
    folder = None if out is None else Path(out)
    options = {"automorphism": automorphism, "structure": structure, "diagonal": diagonal}
    tables = {"candidates": candidates, "code": code, "unbiased": unbiased, "group": group}
    given = {"n": n, "k": k, "m": m, "under": under, "template": template, **options, **tables}
    check_timeout(timeout)
    deadline, shown = Deadline(timeout), Progress(progress)
    problem = only(state_each(given, folder, deadline, shown.note))
    request = Request(
        problem, cover, method, jobs, folder, deadline.budget(), limit, scheduler, restart, list
    )
    result, _ = execute(request, shown)
    if result.reason == INTERRUPTED:
        raise KeyboardInterrupt
    return replace(result, classes=result.classes[:]) if list else result
