"""Seeded families of random and structured problems."""

from .catalogue import FAMILIES, Family, Parameter, find_family, generate

__all__ = ["FAMILIES", "Family", "Parameter", "find_family", "generate"]
