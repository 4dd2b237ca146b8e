"""`find`: does it exist?"""

import argparse
import json
import textwrap
from typing import Any

from solver.cli import matrix_files as files
from solver.cli.options import Parser, integer, seconds
from solver.cli.restricting import add_tables
from solver.errors import InputError
from solver.finding.answer import DEFAULT_TIMEOUT, find
from solver.finding.listed import Finding
from solver.finding.question import LARGEST_BUILT, question
from solver.matrices.deadline import Deadline
from solver.matrices.matrix import LARGEST_ORDER, Matrix, plural
from solver.problem.conditions import OPTIONS
from solver.problem.restriction import CONGRUENCE, EQUIVALENCE, GROUPS

EXAMPLE = """python -m solver find n=23 k=16
         python -m solver find n=428 k=428 out=hadamard.npy
         python -m solver find n=22 k=16 structure=symmetric out=mine.csv"""

_CONDITIONS = "structure", "diagonal", "automorphism", "under", "indecomposable"


def configure(parser: Parser) -> None:
    add = parser.add_argument
    add("--n", type=integer, help=f"the order, 1 to {LARGEST_BUILT}")
    add("--k", type=integer, help="the weight")
    shape = "W equals its transpose, or minus it; or each row is the one above, shifted right"
    add("--structure", metavar="symmetric|skew|circulant", help=shape)
    add("--diagonal", metavar="zero", help="the diagonal must be zero, as in a conference matrix")
    parser.add_switch("indecomposable", "W must be no direct sum")
    add("--automorphism", type=integer, metavar="P", help="the prime P must divide |Aut(W)|/2")
    group = "Aut(W) is the group of PWQ = W, or of PWPᵀ = W (the default beside a structure)"
    add_tables(parser)
    add("--under", metavar="equivalence|congruence", help=group)
    add(
        "--seed",
        type=integer,
        default=0,
        help="another gives another matrix, where it can (default 0)",
    )
    limit = f"say unknown after S seconds (default {DEFAULT_TIMEOUT})"
    add("--timeout", type=seconds, default=DEFAULT_TIMEOUT, metavar="S", help=limit)
    add("--jobs", type=integer, help="the number of processes (default: one a core)")
    parser.add_switch("fresh", "use neither the catalogue nor the shipped matrices")
    files.add_writing(parser)


def _print_groups(found: Finding, under: str) -> None:
    searched = [name for name in found.ruled_out if name not in found.cannot_act]
    for names, what in [
        (searched, "every action searched, without a matrix"),
        (found.cannot_act, "no action at this order, so nothing to search"),
    ]:
        if names:
            line = f"{what}: {plural(len(names), 'group')}: {', '.join(names)}"
            print(textwrap.shorten(line, 100, placeholder=" …"))
    print(
        f"These are groups under {under} ({GROUPS[under]}); --json lists them all.\n"
        "Each holds -I, so C8 speaks only of a g with g⁴ = -I, not of every g of order 8."
    )


def _print_json(before: dict[str, Any], W: Matrix | None, after: dict[str, Any]) -> None:
    """One object, with the matrix a row at a time: as lists it takes eight times its size."""
    print(json.dumps(before)[:-1], end=', "matrix": ')
    for i, row in enumerate([] if W is None else W):
        print(", " if i else "[", json.dumps(row.tolist()), sep="", end="")
    print("null," if W is None else "],", json.dumps(after)[1:])


Answer = tuple[Finding, str, dict[str, Any], str]
"""With the question's name, its options, and the group that is searched."""


def _completions(args: argparse.Namespace) -> list[Answer]:
    """One, but for a template that is a file of several graphs."""
    from solver.finding.completing import complete, problems_of

    deadline = Deadline(args.timeout)
    problems = problems_of(vars(args), deadline, progress=True)
    return [
        (
            complete(problem, deadline, args.jobs, progress=len(problems) == 1),
            str(problem),
            problem.fields(),
            CONGRUENCE if problem.congruent else EQUIVALENCE,
        )
        for problem in problems
    ]


def _answer(args: argparse.Namespace) -> Answer:
    if missing := [f"--{name}" for name in "nk" if getattr(args, name) is None]:
        raise InputError(f"missing {', '.join(missing)}\nexample: {EXAMPLE.splitlines()[0]}")
    asked = {name: getattr(args, name) for name in _CONDITIONS}
    effort = {name: getattr(args, name) for name in ("seed", "timeout", "fresh", "jobs")}
    found = find(args.n, args.k, **asked, **effort, progress=True)
    wanted = question(args.n, args.k, **asked)
    fields = {"n": args.n, "k": args.k, **wanted.fields()}
    return found, str(wanted), fields, CONGRUENCE if wanted.case.sign else EQUIVALENCE


def _verdict(found: Finding, name: str) -> str:
    words = {True: " exists", False: ": none exists", None: ": unknown"}[found.exists]
    return f"{name}{words}: {found.how}"


def _print_answer(answer: Answer) -> None:
    found, _, fields, searched_under = answer
    rest = {"how": found.how, "ruled_out": found.ruled_out, "cannot_act": found.cannot_act}
    rest |= {"ruled_out_under": searched_under}
    _print_json(fields | {"exists": found.exists}, found.matrix, rest)


def _each_graph(args: argparse.Namespace, form: str | None, answers: list[Answer]) -> None:
    """The matrices come in the order of their graphs, and then a line for each graph."""
    if matrices := [found.matrix for found, *_ in answers if found.matrix is not None]:
        files.write(args, form, matrices, single=False)
    if not args.json:
        lines = (f"graph {i}: {_verdict(*answer[:2])}" for i, answer in enumerate(answers, 1))
        files.summarise(args, form, ("\n" if form or args.out else "\n# ").join(lines))
        return
    for number, answer in enumerate(answers):
        print(", " if number else '{"graphs": [', end="")
        _print_answer(answer)
    print("]}")


def _one(args: argparse.Namespace, form: str | None, answer: Answer) -> None:
    found, name, _, searched_under = answer
    said = _verdict(found, name)
    if found.matrix is not None:
        files.write(args, form, [found.matrix], single=True, one_order=True)
    if args.json:
        _print_answer(answer)
    elif found.matrix is not None:
        files.summarise(args, form, said if form or args.out else said.replace("\n", "\n# "))
    else:
        print(said)
        if found.ruled_out:
            _print_groups(found, searched_under)


def execute(args: argparse.Namespace) -> int:
    form = files.output_form(args)
    if form in ("svg", "picture") and (args.n or 0) > LARGEST_ORDER:
        raise InputError(f"pictures stop at order {LARGEST_ORDER}; use format=npy or format=signs")
    conditional = args.m is not None or any(getattr(args, option) for option in OPTIONS)
    answers = _completions(args) if conditional else [_answer(args)]
    if len(answers) > 1:
        _each_graph(args, form, answers)
    else:
        _one(args, form, answers[0])
    return 3 if any(found.exists is None for found, *_ in answers) else 0
