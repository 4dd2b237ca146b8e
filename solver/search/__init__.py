"""Searching cubes. A backend knows cubes, and nothing of covers."""
