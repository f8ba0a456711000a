"""Puzzles, schedules and inference problems, modelled with tables and sorted by subject."""
