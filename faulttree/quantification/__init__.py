"""Quantification: a reduced tree and its elements' data give frequency, unavailability and errors."""
