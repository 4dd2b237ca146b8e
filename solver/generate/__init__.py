"""Classifying partial objects a level at a time: the builder, its check and its sampler."""
