"""Classify weighing matrices.

The names in `__all__` are the public interface. Submodules are internal and may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from solver.catalogue.lookup import identify as identify
    from solver.codes import Code as Code
    from solver.codes import canonical_code as canonical_code
    from solver.codes import classify_codes as classify_codes
    from solver.codes import equivalent_codes as equivalent_codes
    from solver.codes import subtract as subtract
    from solver.errors import IncompleteError as IncompleteError
    from solver.errors import InputError as InputError
    from solver.errors import SolverError as SolverError
    from solver.matrices.blocks import blocks as blocks
    from solver.matrices.constructions import direct_sum as direct_sum
    from solver.matrices.constructions import kronecker as kronecker
    from solver.matrices.constructions import two_circulant as two_circulant
    from solver.matrices.constructions import two_circulant_search as two_circulant_search
    from solver.matrices.equivalence import automorphism_group as automorphism_group
    from solver.matrices.equivalence import dedupe as dedupe
    from solver.matrices.equivalence import equivalence as equivalence
    from solver.matrices.graph import incidence_matrix as incidence_matrix
    from solver.matrices.invariants import g_distribution as g_distribution
    from solver.matrices.invariants import intersection_number as intersection_number
    from solver.matrices.invariants import intersection_patterns as intersection_patterns
    from solver.matrices.matrix import check_weighing as check_weighing
    from solver.matrices.paper import paper_matrix as paper_matrix
    from solver.matrices.pictures import picture as picture
    from solver.matrices.reading.source import parse_matrices as parse_matrices
    from solver.matrices.reading.source import read_matrices as read_matrices
    from solver.matrices.spans import row_code as row_code
    from solver.matrices.spans import weight_counts as weight_counts
    from solver.matrices.writing import render as render
    from solver.runs.classify import classify as classify
    from solver.runs.results import Classification as Classification
    from solver.runs.results import MatrixClass as MatrixClass
    from solver.verification.verify import verify as verify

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
