"""The global constraints of XCSP3-core as they were stated. Each can judge an assignment in plain Python.

Lists hold expressions over the problem's variable numbers. Forms that are plain conjunctions have no class: a knapsack
is two sums, a matrix form is one constraint for each row and column, a clause is a table.
"""

from .base import Condition, Global, Terms, columns_of
from .comparison import AllDifferent, AllDifferentLists, AllEqual, Lex, Ordered, Precedence
from .connection import Channel, ChannelValue, Circuit, Element, ElementMatrix, ExtremumIndex, Maximum, Minimum
from .counting import Cardinality, Count, NValues, Sum
from .language import Mdd, Regular, Transition
from .packing import BinLoads, BinPacking, Cumulative, NoOverlap

__all__ = [
    "AllDifferent",
    "AllDifferentLists",
    "AllEqual",
    "BinLoads",
    "BinPacking",
    "Cardinality",
    "Channel",
    "ChannelValue",
    "Circuit",
    "Condition",
    "Count",
    "Cumulative",
    "Element",
    "ElementMatrix",
    "ExtremumIndex",
    "Global",
    "Lex",
    "Maximum",
    "Mdd",
    "Minimum",
    "NValues",
    "NoOverlap",
    "Ordered",
    "Precedence",
    "Regular",
    "Sum",
    "Terms",
    "Transition",
    "columns_of",
]
