"""Whole runs: sharing out the cubes, the journal, the results and their verification."""
