"""Weighing matrices themselves: validity, equivalence, invariants, constructions and files."""
