"""Generalised arc consistency: one algorithm a file."""
