"""Checks of a saved classification, by routes other than those that produced it."""
