"""Arithmetic on a model's values: their dimensions, their means with derivatives, and their samples."""
