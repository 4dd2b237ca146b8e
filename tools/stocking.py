"""Searches for the cases that are still unknown, and adds what it finds to the shipped recipes."""

import argparse
import json
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path

from solver.construct import shipped
from solver.construct.cases import HOLLOW, PLAIN, SKEW, SYMMETRIC, Case
from solver.construct.ingredients import REACH, Ingredient
from solver.construct.planning import Part, Planner
from solver.construct.recipes import Recipe, evaluate
from solver.finding.listed import from_catalogue
from solver.finding.prescribed import LARGEST_ORDER
from solver.finding.searching import BLOCKS, GROUPS, Searches, ways_to
from solver.problem.restriction import CIRCULANT
from solver.system.files import write_atomically
from solver.work.engine import TimeLimit, open_engine
from solver.work.progress import Progress

KINDS = SKEW, HOLLOW, SYMMETRIC, PLAIN  # each may answer those after it


def stocked(path: Path) -> dict[Part, Recipe]:
    """Returns all the recipes of a file, each of them checked."""
    return {part: shipped.checked(path, part) or {} for part in shipped.read(path)}


def write(recipes: Mapping[Part, Recipe]) -> None:
    text = json.dumps({"format": shipped.FORMAT, "version": shipped.VERSION})[:-1]
    for name, kind in ("matrices", Case), ("sequences", Ingredient):
        parts = sorted(part for part in recipes if isinstance(part, kind))
        lines = (json.dumps([*part, recipes[part]], separators=(",", ":")) for part in parts)
        text += f', "{name}": [\n' + ",\n".join(lines) + "\n]"
    write_atomically(shipped.PATH, text + "}\n")
    shipped.read.cache_clear()


def _search(part: Part, args: argparse.Namespace) -> Recipe | None:
    searches = Searches(part, None, args.seed, only=args.only, effort=args.effort)
    with suppress(TimeLimit), open_engine(Progress(False), args.jobs, None, args.seconds) as engine:
        for _, recipe in searches.results(engine, None):
            if searches.exhausted or (recipe and part.holds(evaluate(recipe))):
                return recipe
    return None


def _parts(args: argparse.Namespace) -> Iterator[Part]:
    for n in args.orders:
        yield from (Ingredient(n, kind) for kind in args.kinds if kind in REACH)
        weights = [n - zeros for zeros in args.zeros] or args.weights or range(1, n + 1)
        cases = (Case(n, k, kind) for k in weights for kind in args.kinds if kind not in REACH)
        yield from (case for case in cases if case.k > 0 and not case.obstruction())


def _is_settled(case: Case, planner: Planner) -> bool:
    if planner.plan(case):
        return True
    return (listed := from_catalogue(case.problem)) is not None and not listed.exists


def main(words: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m tools.stocking", description=__doc__)
    add = parser.add_argument
    add("--seconds", type=float, default=1, help="for each case")
    add("--orders", type=int, nargs="+", default=range(1, LARGEST_ORDER + 1), help="or lengths")
    add("--weights", type=int, nargs="+", help="default: all")
    add("--zeros", type=int, nargs="+", default=[], help="n - k, in place of the weights")
    add("--kinds", choices=[*KINDS, CIRCULANT, *REACH], nargs="+", default=KINDS)
    add("--only", choices=[BLOCKS, GROUPS], help="one kind of search")
    add("--effort", type=int, default=1, help="begin with longer searches")
    add("--seed", type=int, default=0)
    add("--jobs", type=int)
    args = parser.parse_args(words)
    recipes = stocked(shipped.PATH)  # ours alone, so that a search may replace a published row
    planner = Planner(recipes.get)
    for part in _parts(args):
        settled = _is_settled(part, planner) if isinstance(part, Case) else part in recipes
        if settled or not ways_to(part):
            continue
        recipe = _search(part, args)
        print(f"{part}: {'found' if recipe else 'not found'}", flush=True)
        if recipe:
            recipes[part] = recipe
            planner = Planner(recipes.get)
            write(recipes)


if __name__ == "__main__":
    main()
