"""The recipes that searches found, so that nobody waits for them again, and published ones."""

from functools import cache
from pathlib import Path

from solver.construct.cases import Case
from solver.construct.ingredients import Ingredient
from solver.construct.planning import Part
from solver.construct.recipes import Recipe, evaluate
from solver.errors import InputError
from solver.system.files import INSTANCES
from solver.system.stored import stored_json

PATH = INSTANCES / "found.json"
PUBLISHED = INSTANCES / "published.json"
"""Rows that are not ours, where our searches do not reach. Each recipe names its source."""
FORMAT = "weighing-solver/found"
VERSION = 2  # version 1 has no sequences

_REMEDY = "install the package again, or give fresh=true"


@cache
def read(path: Path) -> dict[Part, Recipe]:
    """Returns the recipes of a file as they stand."""

    def damaged(cause: object) -> str:
        return f"is damaged ({cause}); {_REMEDY}"

    with stored_json(path, FORMAT, VERSION, if_missing=_REMEDY, if_damaged=damaged) as data:
        stock: dict[Part, Recipe] = {
            Case(n, k, kind): made for n, k, kind, made in data["matrices"]
        }
        stock.update((Ingredient(n, kind), made) for n, kind, made in data.get("sequences", ()))
        return stock


def checked(path: Path, part: Part) -> Recipe | None:
    stored = read(path).get(part)
    try:
        if stored is None or part.holds(evaluate(stored)):
            return stored
    except (ValueError, LookupError, TypeError, AttributeError):
        pass
    raise InputError(f"{path} is damaged: it has no true {part}; {_REMEDY}")


def recipe(part: Part) -> Recipe | None:
    """The shipped recipe for just this part, checked."""
    return checked(PATH, part) or checked(PUBLISHED, part)
