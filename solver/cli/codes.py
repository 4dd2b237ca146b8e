"""`codes`: the maximal self-orthogonal codes of one length."""

import argparse
import json
import sys
from pathlib import Path

from solver.cli.options import Parser, add_workers, integer
from solver.codes import (
    Code,
    CodeBuild,
    cache_codes,
    check_feasible,
    classify_codes,
    generation_seconds,
    has_stored_codes,
    implied_count,
    mass,
    mass_of,
    ring_name,
)
from solver.codes.code import check_cosets, check_parameters, least_weight
from solver.codes.store import SHIPPED, file_name, write_list
from solver.errors import InputError
from solver.system.keeping import protect
from solver.work.engine import open_engine
from solver.work.progress import Progress

EXAMPLE = "python -m solver codes m=3 n=12"


def configure(parser: Parser) -> None:
    parser.case = "m", "n"
    parser.add_argument(
        "--m", type=lambda text: integer(text.lstrip("FfZz")), help="the modulus: 3, 4, 5 or 7"
    )
    parser.add_argument("--n", type=integer, help="the length")
    add_workers(parser)
    parser.add_switch("fresh", "ignore stored lists and generate this one again")
    parser.add_switch("cosets", "also give each code's coset weight distribution")
    parser.add_argument(
        "--regenerate",
        metavar="DIR",
        help="instead, generate all the shipped lists into DIR (instances/codes in a checkout)",
    )


def _note(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _generate(m: int, n: int, args: argparse.Namespace) -> list[Code]:
    with open_engine(Progress(visible=True), args.jobs, args.scheduler) as engine:
        engine.build("codes", build := CodeBuild(m, n))
    return build.codes()


def _regenerate(args: argparse.Namespace) -> None:
    folder, as_json = Path(args.regenerate), args.json
    folder.mkdir(parents=True, exist_ok=True)
    written = []
    for m, lengths in SHIPPED.items():
        for n in lengths:
            codes, path = _generate(m, n, args), folder / file_name(m, n)
            protect(path, b"weighing-solver codes ")
            write_list(path, m, n, codes)
            written.append({"m": m, "n": n, "count": len(codes), "file": str(path)})
            if not as_json:
                print(f"{path}: {len(codes)}", flush=True)
    if as_json:
        print(json.dumps({"lists": written}))


def _record(code: Code, cosets: bool) -> dict[str, object]:
    weights = code.weight_distribution()
    record: dict[str, object] = {
        "generator": code.generator.tolist(),
        "aut_order": code.aut_order,
        "weight_distribution": weights,
        "minimum_weight": least_weight(weights),
    }
    if cosets:
        record["coset_weight_distribution"] = code.coset_weight_distribution()
    return record


def _print_json(m: int, n: int, codes: list[Code], cosets: bool) -> None:
    """One object, written a code at a time: as lists, a long classification would fill memory."""
    sides = {"sum": mass_of(codes), "formula": mass(m, n)}
    head = json.dumps({"m": m, "n": n, "count": len(codes), "mass": sides})
    print(f'{head[:-1]}, "codes": [')
    for number, code in enumerate(codes, 1):
        print(json.dumps(_record(code, cosets)), end=",\n" if number < len(codes) else "\n")
    print("]}")


def _sparse(counts: list[int]) -> str:
    return " ".join(f"{j}:{count}" for j, count in enumerate(counts) if count)


def _print_table(m: int, n: int, codes: list[Code], cosets: bool) -> None:
    left = max(len("code"), len(str(len(codes))))
    width = max(len("|Aut|"), len(str(codes[0].aut_order)))
    print(f"{'code':>{left}}  {'|Aut|':>{width}}   d  weight:words")
    for number, code in enumerate(codes, 1):
        weights = code.weight_distribution()
        least = least_weight(weights) or "-"
        print(f"{number:>{left}}  {code.aut_order:>{width}}  {least:>2}  {_sparse(weights)}")
        if cosets:
            print(" " * (left + width + 8) + f"cosets {_sparse(code.coset_weight_distribution())}")
    print(f"sum of 2^n n!/|Aut|: {mass_of(codes)}")
    print(f"mass formula:        {mass(m, n)}")
    print(f"{ring_name(m)} length {n}: {len(codes)} code{'s' * (len(codes) != 1)}")


def execute(args: argparse.Namespace) -> int:
    m, n = args.m, args.n
    if args.regenerate is not None:
        if m is not None or n is not None or not args.regenerate:
            raise InputError("regenerate= writes all shipped lists; give a folder and no m or n")
        _regenerate(args)
        return 0
    if m is None or n is None:
        raise InputError(f"missing {'m' if m is None else 'n'}\nexample: {EXAMPLE}")
    if args.cosets:
        check_cosets(m, n)
    check_parameters(m, n)
    if args.fresh or not has_stored_codes(m, n):
        check_feasible(m, n)
        _note(
            f"generating the {ring_name(m)} codes of length {n}: the mass formula implies at least "
            f"{implied_count(m, n)}; expect roughly {max(1, round(generation_seconds(m, n)))} s"
        )
        cache_codes(m, n, codes := _generate(m, n, args))
    else:
        codes = classify_codes(m, n)
    (_print_json if args.json else _print_table)(m, n, codes, args.cosets)
    return 0
