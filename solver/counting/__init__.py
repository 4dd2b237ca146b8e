"""Counting classes without a list, by the weights of double counting."""
