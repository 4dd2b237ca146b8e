"""The check that the level builder has lost no class, by double counting (Kaski and Östergård).

Each member hands its weight on to its extensions. The classes that are reached must be those of the
next level, and each must get the weight that its family expects, as a rule from its group's order.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import partial

from solver.errors import Fault
from solver.generate.family import Family
from solver.generate.levels import in_steps, levels
from solver.work.building import joined, parted
from solver.work.engine import Engine, Memory

Weights = dict[bytes, Fraction]


def _step(family: Family, level: int, weights: Weights, members: Sequence[bytes]) -> bytes:
    given = [str(weights[family.key(member)]) for member in members]
    return joined({"level": family.tag + level, "weights": given}, b"".join(members))


def _hand_on(family: Family, step: bytes) -> bytes:
    """Gives the weight that each child gets, by its key in hexadecimal."""
    head, body = parted(step)
    level, handed = head["level"] - family.tag, defaultdict[bytes, Fraction](Fraction)
    for member, text in zip(family.split(level, body), head["weights"], strict=True):
        weight, due = Fraction(text), family.weight(member)
        if due not in (None, weight):
            raise Fault(
                f"one of the {family.things(level)} is reached with the weight {weight}, "
                f"but its class has {due}"
            )
        if family.is_finished(member):
            continue
        children, ways, share = family.extensions(member)
        reached = Counter[bytes]()
        for child, count in zip(family.canonical(children), ways, strict=True):
            reached[family.key(child)] += count
        weight *= share
        for key, count in reached.items():
            handed[key] += weight * count
    return joined({key.hex(): str(weight) for key, weight in handed.items()}, b"")


def check_levels(family: Family, engine: Engine, memory: Memory | None) -> Weights:
    """Gives the weight of each member of `finished(family)`, in that order. Raises Fault."""
    weights, ends = {family.key(family.root): family.weight(family.root) or Fraction(1)}, Weights()
    for level, members in enumerate(levels(family, engine, memory)):
        keys = set(map(family.key, members))
        if keys != weights.keys() or len(keys) < len(members):
            how = "lacks one of" if weights.keys() - keys else "has more than"
            raise Fault(f"the list of {family.things(level)} {how} the {len(weights)} counted")
        ends |= {m: weights[family.key(m)] for m in members if family.is_finished(m)}
        step, weights = partial(_step, family, level, weights), defaultdict(Fraction)
        for result in in_steps(family, level, members, step, _hand_on, engine, memory):
            for key, weight in parted(result)[0].items():
                weights[bytes.fromhex(key)] += Fraction(weight)
    return ends
