"""Dangle identification (Schneider, 2022): the acyclic parts of a problem need no search."""
