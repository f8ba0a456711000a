"""Pairwise consistency: one algorithm a file."""
