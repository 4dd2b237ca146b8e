"""`plan`: divide a search into parts that need no coordinator."""

import json
import shlex
from argparse import Namespace
from pathlib import Path

from solver.cli import searching
from solver.cli.count import add_counting, request_of
from solver.cli.options import Parser, integer, seconds
from solver.parts.making import goal_of, plan_parts
from solver.work.progress import Progress

EXAMPLE = """python -m solver plan n=20 k=14 backend=clique parts=50 out=w20-14
         python -m solver plan n=20 k=9 backend=clique parts=100 count=true out=w20-9"""


def configure(parser: Parser) -> None:
    searching.add_search(parser)
    add = parser.add_argument
    add("--parts", type=integer, required=True, help="how many parts, of about equal work")
    parser.add_switch("count", "plan a count, and not a list")
    add_counting(parser)
    add("--out", type=Path, help="the plan's folder (default results/wN-K-plan)")
    add("--timeout", type=seconds, help="stop after this many seconds; the same command resumes")
    parser.add_switch("restart", "set aside the work on another plan in the folder")


def execute(args: Namespace) -> int:
    counting, request = goal_of(args.count, args.by, args.keep), request_of(args, EXAMPLE, "plan")
    searching.stop_on_sigterm()
    made = plan_parts(request, args.parts, counting, Progress(visible=True))
    if args.json:
        fields = {"parts": made.parts, "plan": made.digest, "folder": str(made.path)}
        print(json.dumps(made.plan.fields() | fields | {"settings": made.settings}))
    else:
        print(f"{made.path}: {made}")
    place = shlex.quote(str(made.path))
    searching.say(
        f"for each I from 1 to {made.parts}: python -m solver run plan={place} part=I\n"
        f"then: python -m solver collect {place}"
    )
    return 0
