"""Classify weighing matrices.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# Name -> home. Loaded on first use, so that a command imports only what it needs.
_PUBLIC = {
    "classify": "solver.runs.classify",
    "Classification": "solver.runs.results",
    "MatrixClass": "solver.runs.results",
    "Code": "solver.codes",
    "canonical_code": "solver.codes",
    "classify_codes": "solver.codes",
    "equivalent_codes": "solver.codes",
    "subtract": "solver.codes",
    "verify": "solver.verification.verify",
    "IncompleteError": "solver.errors",
    "InputError": "solver.errors",
    "SolverError": "solver.errors",
    "automorphism_group": "solver.matrices.equivalence",
    "blocks": "solver.matrices.blocks",
    "check_weighing": "solver.matrices.matrix",
    "dedupe": "solver.matrices.equivalence",
    "direct_sum": "solver.matrices.constructions",
    "equivalence": "solver.matrices.equivalence",
    "g_distribution": "solver.matrices.invariants",
    "incidence_matrix": "solver.matrices.graph",
    "intersection_number": "solver.matrices.invariants",
    "intersection_patterns": "solver.matrices.invariants",
    "kronecker": "solver.matrices.constructions",
    "paper_matrix": "solver.matrices.paper",
    "parse_matrices": "solver.matrices.reading.source",
    "picture": "solver.matrices.pictures",
    "read_matrices": "solver.matrices.reading.source",
    "render": "solver.matrices.writing",
    "row_code": "solver.matrices.spans",
    "two_circulant": "solver.matrices.constructions",
    "two_circulant_search": "solver.matrices.constructions",
    "weight_counts": "solver.matrices.spans",
    "identify": "solver.catalogue.lookup",
}

__all__ = sorted(_PUBLIC)


def __getattr__(name: str) -> Any:
    if name not in _PUBLIC:
        raise AttributeError(f"module 'solver' has no attribute {name!r}")
    return getattr(import_module(_PUBLIC[name]), name)


def __dir__() -> list[str]:
    return __all__
