"""`collect`: join the parts of a plan, or read other solvers' answers to a dump."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from solver.cli import searching
from solver.cli.count import print_count
from solver.cli.options import Parser, add_workers, boolean
from solver.counting import result as counts
from solver.counting.result import Count
from solver.exchange.collect import collect
from solver.exchange.manifest import PENDING
from solver.matrices.matrix import plural
from solver.parts import collect as parts
from solver.parts.joining import Collected, Extrapolation, spans
from solver.runs.results import json_pieces
from solver.work.progress import Progress, duration

EXAMPLE = "python -m solver collect dumps/w12-6"

_NOTES_SHOWN = 20


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("folder", type=Path, metavar="DIR", help="the folder that `plan` or `dump` wrote")
    parser.add_switch("estimate", "extrapolate a count from the parts that are done")
    add("--list", type=boolean, help="false keeps the classes of a plan in the compact store alone")
    add_workers(parser)


def _say_some(notes: list[str]) -> None:
    for note in notes[:_NOTES_SHOWN]:
        searching.say(note)
    if len(notes) > _NOTES_SHOWN:
        searching.say(f"... and {len(notes) - _NOTES_SHOWN} more of the kind")


def _range(guess: Extrapolation, spelt: Callable[[float], str]) -> str:
    reach = (
        f"at least {spelt(guess.low)}"
        if guess.high is None
        else f"{spelt(guess.low)} to {spelt(guess.high)}"
    )
    return f"about {spelt(guess.estimate)} ({reach})"


def _json(collected: Collected, listed: bool) -> Iterator[str]:
    result, added = collected.result, dict[str, Any](missing=collected.missing)
    if collected.classes and collected.seconds:
        added |= collected.classes._asdict() | {"seconds": collected.seconds._asdict()}
    if isinstance(result, Count):
        yield json.dumps(result.fields() | added) + "\n"
        return
    pieces = map(bytes.decode, json_pieces(result, listed))
    yield f"{json.dumps(added)[:-1]}, {next(pieces)[1:]}"
    yield from pieces


def _parts(args: Namespace) -> int:
    searching.stop_on_sigterm()
    listed, workers = args.list is not False, {"jobs": args.jobs, "scheduler": args.scheduler}
    collected = parts.collect(
        args.folder, estimate=args.estimate, list=listed, progress=True, **workers
    )
    result, folder = collected.result, args.folder.parent if args.folder.is_file() else args.folder
    saved = folder / (counts.NAME if isinstance(result, Count) else "classes.json")
    _say_some(collected.faults)
    if collected.missing:
        searching.say(f"the parts that are not done: {spans(collected.missing)}")
    if result.complete:
        searching.say(f"saved in {saved}")
    if args.json:
        sys.stdout.writelines(_json(collected, listed))
        return 0 if result.complete else 3
    if collected.classes and collected.seconds:
        print("an extrapolation from the parts that are done, and no count:")
        print(f"classes: {_range(collected.classes, '{:.3g}'.format)}")
        print(f"on one core: {_range(collected.seconds, duration)}")
    if isinstance(result, Count):
        print_count(result, folder)
    else:
        searching.print_result(result, False, saved, listed)
    return 0 if result.complete else 3


def execute(args: Namespace) -> int:
    if parts.is_plan(args.folder):
        return _parts(args)
    parts.check_dump_options(
        args.folder, args.estimate or args.list is False or args.jobs or args.scheduler
    )
    with closing(Progress(visible=True)) as progress:
        result, saved, this = collect(args.folder, progress)
    _say_some(this.notes)
    if this.unanswered:
        progress.note(f"no answer NAME.out lies beside {plural(this.unanswered, 'instance')}")
    if this.superseded:
        written = plural(len(this.superseded), "new instance")
        progress.note(f"wrote {written} with the models blocked")
    if this.large_orbits:
        progress.note("a graph's group is large, so this may take many rounds; try cubes=true")
    progress.note(f"saved in {saved}")
    searching.print_result(result, args.json, saved)
    if this.pending:
        progress.note(f"solve the instances named in {args.folder / PENDING}, then collect again")
    return 0 if result.complete else 3
