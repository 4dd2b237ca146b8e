"""`convert`: the same matrices in another form."""

import argparse

from solver.cli import matrix_files as files
from solver.cli.options import Parser
from solver.errors import InputError
from solver.formats.writing import FORMATS

EXAMPLE = "python -m solver convert mine.csv format=gap out=mine.g"


def configure(parser: Parser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=files.FILE_HELP)
    files.add_writing(parser)
    files.add_reading(parser)


def execute(args: argparse.Namespace) -> int:
    form = files.output_form(args)
    if form is None and not args.json:
        raise InputError(f"missing format=; choose from {', '.join(FORMATS)}, svg, picture")
    matrices = [W for found in files.read_files(args.files, args) for W in found.matrices]
    files.write(args, form, matrices, single=len(matrices) == 1)
    if args.json:
        files.print_json({"count": len(matrices), "matrices": [W.tolist() for W in matrices]})
    return 0
