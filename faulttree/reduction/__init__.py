"""Reduction: a tree becomes a Boolean graph, and an engine turns that into cut sets or a diagram."""
