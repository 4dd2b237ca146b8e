"""`collect`: it takes the folder of a plan, or of a dump."""

import os
from contextlib import closing
from pathlib import Path

from solver.errors import InputError
from solver.exchange import collect as dumps
from solver.exchange import manifest
from solver.parts import folder as folders
from solver.parts.joining import Collected, join
from solver.system.locking import locked
from solver.work.engine import open_engine
from solver.work.progress import Progress


def is_plan(folder: Path) -> bool:
    planned = (folder / folders.NAME).exists() or folder.name == folders.NAME
    return planned and not (folder / manifest.NAME).exists()


def check_dump_options(folder: Path, given: object) -> None:
    if given:
        raise InputError(f"{folder} holds no plan; for a dump, give the folder and no option")


def collect(
    folder: str | os.PathLike[str],
    *,
    estimate: bool = False,
    list: bool = True,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = False,
) -> Collected:
    """Join the parts of a plan, and save the count or the list in its folder.

    The answer has the `result`, and `missing`, the parts that are not done. While there are any,
    the result is incomplete; with `estimate`, `classes` and `seconds` are then extrapolated.
    For the folder of a dump, it reads the answers, and takes no other option.
    """
    if not is_plan(Path(folder)):
        check_dump_options(Path(folder), estimate or not list or jobs or scheduler)
        with closing(Progress(progress)) as shown:
            return Collected(dumps.collect(Path(folder), shown)[0])
    opened = folders.open_plan(Path(folder))
    with locked(opened.path), open_engine(Progress(progress), jobs, scheduler) as engine:
        return join(opened, engine, estimate, list)
