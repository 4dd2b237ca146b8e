"""What has been done to confirm an entry. It is made from results, never written by hand."""

from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from solver.runs.results import Classification

if TYPE_CHECKING:
    from solver.counting.result import Count
    from solver.verification.outcome import Verification

# A fact's kind -> its letter in the table.
CHECKS = {"completeness": "C", "double counting": "D", "proofs": "P", "sample": "S"}
LEGEND = (
    "evidence: each cover that gave this list, with its backends; C: the cover was checked "
    "complete, D: double counting held, P: proofs were checked; automorphism=P: a search for "
    "only the classes with that automorphism agrees on those; count by: a count without a list, "
    "which is weaker evidence, S: a sample of its parts was searched again"
)
_KINDS = "backends", "checks"


def cover_of(result: "Classification | Count") -> str:
    """As cover= names it. A structured list may have come by way of the ordinary one."""
    derived = result.restriction.structure and "route" not in result.settings
    return "derived" if derived else str(result.settings["cover"])


class Agreement(NamedTuple):
    """A list under automorphism= was the part of the entry that it should be."""

    prime: int
    classes: int
    """They agree by their group orders. The entry's other classes are not confirmed."""
    compared: int
    """Those of them that the entry ships, which agree matrix by matrix."""


Origin = TypeVar("Origin", str, Agreement)
Confirmations = frozenset[tuple[Origin, str, str]]
"""A source, "backends" or "checks", and a backend that gave its list or a check that passed."""


def _facts(source: Origin, known: dict[str, Any]) -> Confirmations[Origin]:
    return frozenset((source, kind, name) for kind in _KINDS for name in known[kind])


def _by_source(facts: Confirmations[Origin]) -> dict[Origin, dict[str, list[str]]]:
    sources: dict[Origin, dict[str, list[str]]] = {}
    for source, kind, name in sorted(facts):
        sources.setdefault(source, {each: [] for each in _KINDS})[kind].append(name)
    return sources


def _known(
    result: "Classification | Count", verified: "Verification | None"
) -> dict[str, list[str]]:
    passed = set()
    if verified:
        passed = {check.name.removeprefix("ordinary ") for check in verified.checks}
        passed |= {"completeness"} if verified.cover_checked else set()
        passed -= {"double counting"} if verified.uncounted else set()
    return {"backends": [result.settings["backend"]], "checks": [c for c in CHECKS if c in passed]}


def _spelt(source: str, known: dict[str, list[str]]) -> str:
    letters = "".join(CHECKS.get(name, "") for name in known["checks"])
    return f"{source} ({'+'.join(known['backends'])}) {letters}".rstrip()


@dataclass(frozen=True)
class Evidence:
    covers: Confirmations[str] = frozenset()
    agreements: Confirmations[Agreement] = frozenset()
    """Kept apart, since only a cover speaks for the whole list."""

    @classmethod
    def of(cls, result: Classification, verified: "Verification | None") -> "Evidence":
        return cls(_facts(cover_of(result), _known(result, verified)))

    @classmethod
    def of_count(cls, result: "Count", verified: "Verification | None") -> "Evidence":
        primes, known = verified.primes if verified else {}, {"backends": ["clique"], "checks": []}
        agreements = (_facts(Agreement(*pair, 0), known) for pair in primes.items() if pair[1])
        covers = _facts(f"count by {cover_of(result)}", _known(result, verified))
        return cls(covers, frozenset(chain(*agreements)))

    @classmethod
    def of_part(
        cls, agreement: Agreement, result: Classification, verified: "Verification | None"
    ) -> "Evidence":
        return cls(agreements=_facts(agreement, _known(result, verified)))

    @classmethod
    def from_header(cls, header: dict[str, Any]) -> "Evidence":
        covers = (_facts(cover, known) for cover, known in header.get("evidence", {}).items())
        agreements = (
            _facts(Agreement(*(known[name] for name in Agreement._fields)), known)
            for known in header.get("automorphisms", ())
        )
        return cls(frozenset(chain(*covers)), frozenset(chain(*agreements)))

    def __or__(self, other: "Evidence") -> "Evidence":
        return Evidence(self.covers | other.covers, self.agreements | other.agreements)

    def fields(self) -> dict[str, Any]:
        """As a header and the commands' JSON have it."""
        parts = [part._asdict() | known for part, known in _by_source(self.agreements).items()]
        return {"evidence": _by_source(self.covers), "automorphisms": parts}

    def __str__(self) -> str:
        parts = [_spelt(cover, known) for cover, known in _by_source(self.covers).items()]
        for (prime, classes, _), known in _by_source(self.agreements).items():
            # The letters of checks would make much of an empty list.
            shown = _spelt(f"automorphism={prime}", known if classes else known | {"checks": []})
            parts.append(f"{shown} on {classes or 'no'} class{'es' * (classes > 1)}")
        return "; ".join(parts)
