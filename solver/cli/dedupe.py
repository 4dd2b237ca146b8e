"""`dedupe`: the first matrix of each class."""

import argparse

from solver.cli import matrix_files as files
from solver.cli.options import Parser
from solver.matrices.deadline import Deadline
from solver.matrices.equivalence import partition
from solver.matrices.matrix import plural

EXAMPLE = "python -m solver dedupe found/*.txt out=classes.txt"


def configure(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=files.FILE_HELP)
    parser.add_switch("transpose", "count a matrix and its transpose as one")
    files.add_under(parser)
    files.add_writing(parser)
    files.add_reading(parser)
    files.add_timeout(parser)


def execute(args: argparse.Namespace) -> int:
    deadline = Deadline(args.timeout)
    form = files.output_form(args)
    matrices = [W for found in files.read_files(args.files, args) for W in found.matrices]
    under = args.under or "equivalence"
    classes = partition(matrices, args.transpose, deadline, under == "congruence")
    summary = (
        f"{plural(len(classes), 'class', 'classes')} among "
        f"{plural(len(matrices), 'matrix', 'matrices')}"
        f"{', under congruence' if under == 'congruence' else ''}"
        f"{', up to transposition' if args.transpose else ''}"
    )
    files.write(args, form, [matrices[members[0]] for members in classes], single=False)
    files.summarise(args, form, summary)
    if args.json:
        listed = [{"matrix": matrices[c[0]].tolist(), "members": c} for c in classes]
        files.print_json({"count": len(classes), "read": len(matrices), "classes": listed})
    return 0
