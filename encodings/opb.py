"""Constraints in the pseudo-Boolean competition's OPB format."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from solver.encodings.constraints import Constraints
from solver.encodings.dimacs import comment_lines


class _Constraint(NamedTuple):
    text: str
    size: int  # the sum of the absolute values of its integers


def _line(literals: Sequence[int], relation: str, bound: int) -> _Constraint:
    """Bounds the number of true literals. The linear format has no negation: ¬x is 1 - x."""
    if not literals:  # nor has it an empty sum
        holds = bound == 0 or (relation == ">=" and bound < 0)
        return _line([1], ">=", 0 if holds else 2)
    terms = " ".join(f"+1 x{x}" if x > 0 else f"-1 x{-x}" for x in literals)
    bound -= sum(x < 0 for x in literals)
    return _Constraint(f"{terms} {relation} {bound} ;\n", len(literals) + abs(bound))


def opb_text(stated: Constraints, comments: Iterable[str]) -> str:
    lines = [_line([-x for x in group], ">=", len(group) - 1) for group in stated.conflicts]
    lines += (_line(members, "=", count) for members, count in stated.exactly)
    lines += (_line(members, ">=", need) for members, need in stated.at_least)
    lines += (_line(clause, ">=", 1) for clause in stated.clauses)
    if not stated.variables:
        lines.append(_line([-1], ">=", 1))
    counts = f"* #variable= {stated.variables or 1} #constraint= {len(lines)}"
    equalities = sum(" = " in line.text for line in lines)
    bits = max((line.size for line in lines), default=1).bit_length()
    counts += f" #equal= {equalities} intsize= {bits}\n"
    return counts + comment_lines(comments, "*") + "".join(line.text for line in lines)
