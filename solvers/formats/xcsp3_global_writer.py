"""The XCSP3 element of each global constraint."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from ..problem import globals as stated
from ..problem.domain import Domain
from ..problem.globals import Condition, Global, Terms
from .spelling import IDENTIFIER, Spelling


def _part(tag: str, text: str, attributes: Mapping[str, object] | None = None) -> str:
    """An attribute that is 0 or false has its default value, and is left out."""
    given = "".join(f' {name}="{str(value).lower()}"' for name, value in (attributes or {}).items() if value)
    return f"<{tag}{given}> {text} </{tag}>"


class _Parts:
    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling

    def terms(self, tag: str, terms: Terms, **attributes: object) -> str:
        return _part(tag, self.spelling.terms(terms), attributes)

    def optional(self, tag: str, terms: Terms) -> str:
        return self.terms(tag, terms) if terms else ""

    def rows(self, tag: str, rows: Iterable[Terms], **attributes: object) -> str:
        return _part(tag, "".join(f"({self.spelling.terms(row, ',')})" for row in rows), attributes)

    def operand(self, condition: Condition) -> str:
        operand = condition.operand
        if not isinstance(operand, Domain):
            return self.spelling.term(operand)
        if len(operand.intervals) == 1 and operand.highest not in self.spelling.words:
            return f"{operand.lowest}..{self.spelling.value(operand.highest)}"
        return f"{{{self.spelling.terms(operand, ',')}}}"

    def conditions(self, tag: str, conditions: Sequence[Condition], **attributes: object) -> str:
        return _part(tag, "".join(f"({each.operator},{self.operand(each)})" for each in conditions), attributes)

    def condition(self, condition: Condition) -> str:
        return self.conditions("condition", [condition])

    def result(self, condition: Condition) -> str:
        return _part("value", self.operand(condition)) if condition.operator == "eq" else self.condition(condition)

    def automaton(self, automaton: stated.Regular) -> list[str]:
        named = [state for source, _, target in automaton.transitions for state in (source, target)]
        states = {state: state for state in (automaton.start, *named, *automaton.finals)}
        if not all(map(IDENTIFIER.fullmatch, states)):
            states = {state: f"q{number}" for number, state in enumerate(states)}
        arcs = "".join(
            f"({states[a]},{self.spelling.value(value)},{states[b]})" for a, value, b in automaton.transitions
        )
        parts = [self.terms("list", automaton.items), _part("transitions", arcs)]
        if isinstance(automaton, stated.Mdd):
            return parts
        finals = " ".join(states[state] for state in automaton.finals)
        return [*parts, _part("start", states[automaton.start]), _part("final", finals)]

    def bins(self, bins: stated.BinLoads) -> str:
        operators = {condition.operator for condition in bins.conditions}
        if bins.start or operators not in ({"le"}, {"eq"}):
            return self.conditions("conditions", bins.conditions, startIndex=bins.start)
        return _part("limits" if operators == {"le"} else "loads", " ".join(map(self.operand, bins.conditions)))

    def of(self, given: Global) -> list[str]:
        terms, condition = self.terms, self.condition
        match given:
            case stated.AllDifferent(items, excepted) | stated.AllEqual(items, excepted):
                return [terms("list", items), self.optional("except", excepted)]
            case stated.AllDifferentLists(lists, rows):
                # One list alone would read as a plain allDifferent, and no lists as an error.
                if len(lists) < 2:
                    return [terms("list", ())]
                return [*(terms("list", items) for items in lists), self.rows("except", rows) if rows else ""]
            case stated.Ordered(items, operator, lengths):
                return [terms("list", items), self.optional("lengths", lengths), _part("operator", operator)]
            case stated.Lex(lists, operator):
                return [*(terms("list", items) for items in lists), _part("operator", operator)]
            case stated.Precedence(items, values, covered):
                return [terms("list", items), terms("values", values, covered=covered)]
            case stated.Sum(items, coefficients, test):
                weights = "" if set(coefficients) == {1} else terms("coeffs", coefficients)
                return [terms("list", items), weights, condition(test)]
            case stated.Count(items, counted, test):
                return [terms("list", items), terms("values", counted), condition(test)]
            case stated.NValues(items, test, excepted):
                return [terms("list", items), self.optional("except", excepted), condition(test)]
            case stated.Cardinality(items, counted, occurs, closed):
                counts = _part("occurs", " ".join(map(self.operand, occurs)))
                return [terms("list", items), terms("values", counted, closed=closed), counts]
            case stated.Maximum(items, test) | stated.Minimum(items, test):
                return [terms("list", items), condition(test)]
            case stated.ExtremumIndex(items, test, start=start):
                return [terms("list", items, startIndex=start), condition(test)]
            case stated.Element(items, index, test, start):
                return [terms("list", items, startIndex=start), terms("index", (index,)), self.result(test)]
            case stated.ElementMatrix(matrix, row, column, test, row_start, column_start):
                cells = self.rows("matrix", matrix, startRowIndex=row_start, startColIndex=column_start)
                return [cells, terms("index", (row, column)), self.result(test)]
            case stated.Channel(first, second, first_start, second_start):
                lists_given = [
                    terms("list", first, startIndex=first_start),
                    terms("list", second, startIndex=second_start),
                ]
                return list(dict.fromkeys(lists_given))
            case stated.ChannelValue(items, value, start):
                return [terms("list", items, startIndex=start), terms("value", (value,))]
            case stated.Circuit(items, start, size):
                return [terms("list", items, startIndex=start), "" if size is None else terms("size", (size,))]
            case stated.Regular():
                return self.automaton(given)
            case stated.NoOverlap(origins, sides):
                if len(origins[0]) > 1:
                    return [self.rows("origins", origins), self.rows("lengths", sides)]
                return [terms("origins", tuple(at for (at,) in origins)), terms("lengths", tuple(n for (n,) in sides))]
            case stated.Cumulative(starts, lengths, heights, test):
                return [terms("origins", starts), terms("lengths", lengths), terms("heights", heights), condition(test)]
            case stated.BinPacking(items, sizes, test):
                return [terms("list", items), terms("sizes", sizes), condition(test)]
            case stated.BinLoads(items, sizes):
                return [terms("list", items), terms("sizes", sizes), self.bins(given)]
        raise TypeError(f"{type(given).__name__} has no XCSP3 form")


def spell_global(given: Global, spelling: Spelling, attributes: str) -> str:
    tag = given.kind
    if isinstance(given, stated.ExtremumIndex):
        tag = "maximumArg" if given.largest else "minimumArg"
        attributes += "" if given.rank == "any" else f' rank="{given.rank}"'
    elif isinstance(given, stated.NoOverlap) and not given.zero_ignored:
        attributes += ' zeroIgnored="false"'
    lines = "".join(f"      {part}\n" for part in _Parts(spelling).of(given) if part)
    return f"<{tag}{attributes}>\n{lines}    </{tag}>"
