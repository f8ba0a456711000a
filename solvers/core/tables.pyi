"""Whole-table steps; they are called from compiled code only."""
