"""`verify`: check a finished run."""

import json
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from solver.cli import searching
from solver.cli.options import Parser, add_workers, seconds
from solver.verification.refuting import PROVER
from solver.verification.verify import verify

EXAMPLE = "python -m solver verify results/w14-8"

_MARKS = {True: "ok", False: "FAILED", None: "skipped"}


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add(
        "folder",
        type=Path,
        metavar="DIR",
        help="the folder that `run`, `count` or `collect` saved to",
    )
    parser.add_switch("proofs", "also refute each cube with a solver, and check the proofs")
    add("--command", help=f'the solver that writes the proofs (default "{PROVER}")')
    add("--keep", type=Path, metavar="FOLDER", help="keep the formulas and the proofs there")
    add_workers(parser)
    add("--timeout", type=seconds, help="stop after this many seconds; the same command resumes")
    parser.add_switch("restart", "discard what a stopped `verify` of this folder had done")


def execute(args: Namespace) -> int:
    searching.stop_on_sigterm()
    names = "proofs", "command", "keep", "jobs", "scheduler", "timeout", "restart"
    outcome = verify(args.folder, progress=True, **{name: getattr(args, name) for name in names})
    if args.json:
        fields = {name: value for name, value in asdict(outcome).items() if name != "restriction"}
        print(json.dumps({"ok": outcome.ok, **fields, **outcome.restriction.fields()}))
    else:
        width = max(17, *(len(check.name) + 2 for check in outcome.checks))
        for check in outcome.checks:
            print(f"{_MARKS[check.ok]:<8}{check.name:<{width}}{check.detail}")
        for assumption in outcome.trusted if outcome.ok else ():
            print(f"{'trusted':<{width + 8}}{assumption}")
        print(outcome)
    return 0 if outcome.ok else 1
