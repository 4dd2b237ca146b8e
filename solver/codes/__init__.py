"""Maximal self-orthogonal codes over F3, Z4, F5 and F7: their lists, groups and mass formulas."""

from solver.codes.build import CodeBuild, classify_codes
from solver.codes.checks import check_code, check_list
from solver.codes.code import MODULI, Code, candidate_rows, ring_name
from solver.codes.cost import check_feasible, generation_seconds
from solver.codes.counting import containing_counts, implied_count, mass, mass_of
from solver.codes.equivalence import canonical_code, equivalent_codes
from solver.codes.store import cache_codes, has_stored_codes, stored_codes
from solver.codes.subtracting import subtract

__all__ = [
    "MODULI",
    "Code",
    "CodeBuild",
    "cache_codes",
    "candidate_rows",
    "canonical_code",
    "check_code",
    "check_feasible",
    "check_list",
    "classify_codes",
    "containing_counts",
    "equivalent_codes",
    "generation_seconds",
    "has_stored_codes",
    "implied_count",
    "mass",
    "mass_of",
    "ring_name",
    "stored_codes",
    "subtract",
]
