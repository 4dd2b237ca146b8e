"""`dump`: write the instances for other solvers."""

import json
import shlex
from argparse import Namespace
from contextlib import closing
from pathlib import Path

from solver.cli import searching
from solver.cli.options import Parser, integer
from solver.exchange.dump import dump
from solver.exchange.formats import LEAF_SIZE, SUFFIXES
from solver.exchange.manifest import NAME
from solver.matrices.matrix import plural
from solver.work.progress import Progress

EXAMPLE = "python -m solver dump n=12 k=6 out=dumps/w12-6"


def configure(parser: Parser) -> None:
    searching.add_problem(parser)
    searching.add_cover(parser)
    add = parser.add_argument
    add("--out", type=Path, required=True, help="the folder to write to")
    add("--format", default="dimacs", help=f"{' | '.join(SUFFIXES)} (default dimacs)")
    add("--symmetry", help="lex | none (default lex, except for icnf and edge)")
    parser.add_switch("cubes", "write a file for each cube, not for each candidate graph")
    add("--cube_size", type=integer, help=f"the most rows in a cube (default {LEAF_SIZE})")


def execute(args: Namespace) -> int:
    options = {name: vars(args)[name] for name in ("format", "symmetry", "cubes", "cube_size")}
    problem = searching.problem(args, EXAMPLE)
    with closing(Progress(visible=True)) as progress:
        manifest = dump(problem, args.out, progress, cover=args.cover, **options)
    files = [instance.file for instance in manifest.instances]
    if args.json:
        summary = {"reason": manifest.reason, "manifest": str(args.out / NAME), "files": files}
        print(json.dumps(manifest.settings.record() | summary))
    else:
        if manifest.reason:
            print(f"None exists: {manifest.reason}.")
        print(f"{problem}: {plural(len(files), 'instance')} in {args.out}")
    if files:
        progress.note(
            "these instances keep one matrix of each class, not every matrix: a clause that you "
            "add can lose whole classes, unless it holds for all members of a class or for none"
        )
    if files and args.format == "dimacs":
        again = f"python -m solver collect {shlex.quote(str(args.out))}"
        progress.note(f"save a solver's answer to each NAME.cnf as NAME.out, then run: {again}")
    return 0
