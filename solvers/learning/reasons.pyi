from collections.abc import Container

from .propagation import Propagation

class Reasons:
    def __init__(self, propagation: Propagation, tables: Container[int]) -> None:
        """`tables` are the filters' constraints that have a relation whose masks fit."""
