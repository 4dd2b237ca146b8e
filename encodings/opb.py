"""Constraints in the pseudo-Boolean competition's OPB format."""

from collections.abc import Iterable, Sequence

from solver.encodings.constraints import Constraints
from solver.encodings.dimacs import comment_lines


def _line(literals: Sequence[int], relation: str, bound: int) -> str:
    """Bounds the number of true literals. The linear format has no negation: ¬x is 1 - x."""
    if not literals:  # nor has it an empty sum
        holds = bound == 0 or (relation == ">=" and bound < 0)
        return f"+1 x1 >= {0 if holds else 2} ;\n"
    terms = " ".join(f"+1 x{x}" if x > 0 else f"-1 x{-x}" for x in literals)
    return f"{terms} {relation} {bound - sum(x < 0 for x in literals)} ;\n"


def opb_text(stated: Constraints, comments: Iterable[str]) -> str:
    lines = [_line([-x for x in group], ">=", len(group) - 1) for group in stated.conflicts]
    lines += (_line(members, "=", count) for members, count in stated.exactly)
    lines += (_line(members, ">=", need) for members, need in stated.at_least)
    lines += (_line(clause, ">=", 1) for clause in stated.clauses)
    if not stated.variables:
        lines.append(_line([-1], ">=", 1))
    counts = f"* #variable= {stated.variables or 1} #constraint= {len(lines)}\n"
    return counts + comment_lines(comments, "*") + "".join(lines)
