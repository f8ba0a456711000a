"""Rules as people type them: `towbar = yes -> body != hatchback`."""

from __future__ import annotations

import operator as operators
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

from ..errors import InputError, UnsupportedError, suggestion
from ..limits import Limits
from .clauses import constraints_of
from .constraint import Constraint, Intension, name_for
from .domain import Domain
from .expression import OPERATORS, Call, Expression, Variable, variables_in
from .operator_order import Sign, parse
from .symbols import INTEGER
from .values import DECIMAL, QUOTED, Values, unquoted

_SPELLINGS = {
    Sign("list", 1): ",",
    Sign("iff", 2, chains=False): "<-> <=> ↔ ⇔ iff",
    Sign("imp", 3, chains=False): "-> => → ⇒ implies requires then",
    Sign("excludes", 3, chains=False): "excludes",
    Sign("or", 4): "or | || ∨",
    Sign("xor", 5): "xor",
    Sign("and", 6): "and & && ∧",
    Sign("eq", 8, chains=False): "= ==",
    Sign("ne", 8, chains=False): "!= <> ≠",
    Sign("lt", 8, chains=False): "<",
    Sign("le", 8, chains=False): "<= ≤",
    Sign("gt", 8, chains=False): ">",
    Sign("ge", 8, chains=False): ">= ≥",
    Sign("in", 8, chains=False): "in ∈",
    Sign("notin", 8, chains=False): "notin ∉",
    Sign("range", 9, chains=False): "..",
    Sign("add", 10): "+",
    Sign("sub", 10): "- −",
    Sign("mul", 11): "*",
}
_INFIXES = {spelling: sign for sign, spellings in _SPELLINGS.items() for spelling in spellings.split()}
FUNCTIONS = ("abs", "min", "max", "div", "mod", "pow", "dist", "sqr")
_PREFIXES = {
    **dict.fromkeys(["not", "!", "¬"], Sign("not", 7)),
    **dict.fromkeys(["-", "−"], Sign("neg", 12)),
    **{f"{name}(": Sign(name, 13) for name in FUNCTIONS},
}
KEYWORDS = frozenset([*filter(str.isalpha, _INFIXES), "not", "if"])
_WORD = r"\w[\w\u0300-\u036f]*+(?:[-./]\w[\w\u0300-\u036f]*+)*+(?:\[[0-9]+\])*+"
_TOKEN = re.compile(rf"{QUOTED}|`[^`]*`|{_WORD}|<[-=]>|[-=]>|[<>!=]=|<>|\.\.|&&|\|\||\S")
_LOGIC = frozenset({"not", "and", "or", "xor", "imp", "iff"})
_MIRRORED = {"eq": "eq", "ne": "ne", "lt": "gt", "le": "ge", "gt": "lt", "ge": "le"}
_BOOLEAN = Domain.between(0, 1)


class Rules:
    """Reads rules over one problem's variables. `warn` hears of an integer that its variable cannot take."""

    def __init__(
        self,
        variables: Mapping[str, Variable],
        domains: Sequence[Domain],
        symbols: Mapping[int, str],
        limits: Limits,
        warn: Callable[[str], object],
    ) -> None:
        self.variables = variables
        self.domains = domains
        self.symbols = symbols
        self.codes = {text: code for code, text in symbols.items()}
        self.limits = limits
        self.warn = warn
        self._values: dict[str, Values] = {}

    def constraints(self, text: str) -> list[Constraint]:
        """Clauses where the variables are 0 or 1 and that costs little, else one predicate."""
        formula = self.test(parse(self.tokens(text), _INFIXES, _PREFIXES, str, self.limits))
        is_boolean = all(self.domains[number] == _BOOLEAN for number in variables_in(formula))
        made: list[Constraint] = list(constraints_of(formula)) if is_boolean else [Intension.of(formula)]
        text = text.strip()
        for constraint in made:
            constraint.name, constraint.text = name_for(text), text
        return made

    def tokens(self, text: str) -> list[str]:
        """Words in a row are one name or value, so `engine size` needs no quotes."""
        found = [piece for token in _TOKEN.findall(text) for piece in self.pieces(token)]
        tokens: list[str] = []
        words: list[str] = []
        for token, following in zip(found, [*found[1:], ""], strict=False):
            lower = token.lower()
            is_call = lower in FUNCTIONS and following == "(" and not words
            after_sign = bool(tokens) and not words and (tokens[-1] in ("=", "==", "!=", "{", ","))
            is_keyword = lower in KEYWORDS and not (after_sign and token in self.codes)
            if re.match(r"\w", token) and not is_keyword and not is_call:
                words.append(f'"{token}"' if lower in KEYWORDS else token)
                continue
            if words:
                tokens.append(" ".join(words))
                words.clear()
            if lower == "in" and tokens[-1:] == ["not"]:
                tokens[-1] = "notin"
            else:
                tokens.append(f"{lower}(" if is_call else lower if is_keyword else token)
        tokens += [" ".join(words)] if words else []
        if tokens[:1] == ["if"] and "then" in tokens:
            del tokens[0]
        return [{"[": "{", "]": "}"}.get(token, token) for token in tokens]

    def pieces(self, token: str) -> Iterator[str]:
        """`plug-in` is a word, and `x-1` a difference."""
        parts = re.split("([-/])", token)
        is_known = token in self.variables or token in self.codes
        if is_known or not all(part in self.variables or INTEGER.fullmatch(part) for part in parts[::2]):
            parts = [token]
        for part in parts:
            if part == "/":
                raise UnsupportedError("there are no fractions; write div(a, b) for the whole part of a quotient")
            if part in ('"', "'", "`", "“", "‘"):
                raise InputError(f"the quote {part} is not closed")
            yield part

    def named(self, node: Any) -> Values | None:
        """The variable that a token names. Quoted text is a value, if there is such a value."""
        if not isinstance(node, str) or INTEGER.fullmatch(node):
            return None
        name = node.strip("`") if node.startswith("`") else unquoted(node)
        if name not in self.variables or (name != node and name in self.codes and not node.startswith("`")):
            return None
        if name not in self._values:
            self._values[name] = Values(name, self.domains[self.variables[name].number], self.symbols)
        return self._values[name]

    def unknown(self, token: str) -> InputError:
        word = unquoted(token).strip("`")[:60]
        return InputError(f"there is no variable {word!r}{suggestion(word, self.variables)}")

    def test(self, node: Any) -> Expression:
        if isinstance(node, str):
            if (values := self.named(node)) is None:
                if node.lower() in ("true", "false"):
                    return int(node.lower() == "true")
                raise self.unknown(node)
            if values.truth(True) is None and values.truth(False) is None:
                raise InputError(f"{values.name} is neither true nor false; compare it with a value")
            code = values.truth(True)
            return 0 if code is None else self.among(values, Domain.between(code, code))
        operator, operands = node
        if operator in _LOGIC:
            return Call(operator, tuple([self.test(operand) for operand in operands]))
        if operator == "excludes":
            return Call("not", (Call("and", tuple([self.test(operand) for operand in operands])),))
        if operator in ("in", "notin"):
            return self.membership(operands[0], operands[1], operator == "in")
        if operator in _MIRRORED:
            return self.comparison(operator, *operands)
        self.number(node)
        raise InputError("a number is neither true nor false; compare it with another")

    def number(self, node: Any) -> Expression:
        if isinstance(node, str):
            if values := self.named(node):
                if values.texts:
                    raise InputError(f"{values.name} has text values, which cannot be computed with or ordered")
                return self.variables[values.name]
            if re.fullmatch(r"[0-9]{1,15}", node):
                return int(node)
            if re.fullmatch(r"[0-9.]+", node):
                raise UnsupportedError(f"{node[:60]} is no integer of at most 15 digits")
            raise self.unknown(node)
        operator, operands = node
        if operator in ("list", "range"):
            raise InputError("a list or a range belongs after 'in', as in x in {1, 4..6}")
        if operator not in ("add", "sub", "mul", "neg", *FUNCTIONS):
            return self.test(node)
        if operator in FUNCTIONS:
            operands = _listed(operands[0])
            if not OPERATORS[operator].fewest <= len(operands) <= OPERATORS[operator].most:
                raise InputError(f"{operator} takes {OPERATORS[operator].fewest} operands, not {len(operands)}")
        terms = tuple([self.number(operand) for operand in operands])
        return -terms[0] if operator == "neg" and isinstance(terms[0], int) else Call(operator, terms)

    def comparison(self, operator: str, left: Any, right: Any) -> Expression:
        values, other = self.named(left), self.named(right)
        if other and not values:
            operator, left, right, values, other = _MIRRORED[operator], right, left, other, values
        word = _word(right)
        if values and word is not None:
            if operator in ("eq", "ne"):
                return self.equality(values, other, word, operator == "eq")
            if not other and re.fullmatch(DECIMAL, word) and (values.texts or "." in word):
                return self.among(values, _ordered(values, operator, word))
        return Call(operator, (self.number(left), self.number(right)))

    def equality(self, values: Values, other: Values | None, word: str, equal: bool) -> Expression:
        if other:
            overlap = (values.domain & other.domain).size > 0
            if word in values.texts and overlap:
                raise InputError(f'{word} is both a value and a variable; write "{word}" or `{word}`')
            if word not in values.texts:
                if not overlap and (values.texts or other.texts):
                    raise InputError(f"{values.name} and {other.name} have no value in common")
                return Call("eq" if equal else "ne", (self.variables[values.name], self.variables[other.name]))
        return self.among(values, self.member(values, word), equal)

    def member(self, values: Values, word: str) -> Domain:
        if values.find(word) is None and INTEGER.fullmatch(word) and not values.texts:
            self.warn(values.absence(word))
            return Domain([])
        code = values.code(word)
        return Domain.between(code, code)

    def membership(self, subject: Any, listed: Any, inside: bool) -> Expression:
        values = self.named(subject)
        intervals: list[tuple[int, int]] = []
        for item in _listed(listed):
            if values and (word := _word(item)) is not None:
                intervals += self.member(values, word).intervals
                continue
            ends = item.operands if isinstance(item, Call) and item.operator == "range" else (item, item)
            low, high = map(self.number, ends)
            if not (isinstance(low, int) and isinstance(high, int) and low <= high):
                raise InputError("'in' takes values and ascending ranges, as in x in {1, 4..6}")
            intervals += values.within(Domain.between(low, high)).intervals if values else [(low, high)]
        if values:
            return self.among(values, Domain(intervals), inside)
        return membership_test(self.number(subject), Domain(intervals), inside)

    def among(self, values: Values, members: Domain, inside: bool = True) -> Expression:
        variable = self.variables[values.name]
        if values.domain == _BOOLEAN and members.size == 1:
            return variable if bool(members.lowest) == inside else Call("not", (variable,))
        return membership_test(variable, members, inside)


def membership_test(term: Expression, members: Domain, inside: bool = True) -> Expression:
    """A long run of integers is tested by its ends."""
    runs = [(low, high) for low, high in members.intervals if high - low >= 64]
    listed = tuple(members - Domain(runs))
    if not runs and len(listed) == 1:
        return Call("eq" if inside else "ne", (term, listed[0]))
    if not runs:
        return Call("in" if inside else "notin", (term, *listed)) if listed else int(not inside)
    tests = [Call("and", (Call("ge", (term, low)), Call("le", (term, high)))) for low, high in runs]
    tests += [Call("in", (term, *listed))] if listed else []
    test = Call("or", tuple(tests)) if len(tests) > 1 else tests[0]
    return test if inside else Call("not", (test,))


def _listed(node: Any) -> tuple[Any, ...]:
    return node.operands if isinstance(node, Call) and node.operator == "list" else (node,)


def _word(node: Any) -> str | None:
    """What a token spells as a value, with any minus sign."""
    if isinstance(node, str):
        return unquoted(node)
    is_negative = node.operator == "neg" and isinstance(node.operands[0], str)
    return f"-{node.operands[0]}" if is_negative and re.fullmatch(DECIMAL, node.operands[0]) else None


def _ordered(values: Values, operator: str, bound: str) -> Domain:
    """A decimal such as 1.6 is a text value, but compares as the number that it spells."""
    import math
    from fractions import Fraction

    if word := next((text for text in values.texts if not re.fullmatch(DECIMAL, text)), None):
        raise InputError(f"{values.name} has the text value {word!r}, which cannot be ordered; list values after 'in'")
    limit, holds = Fraction(bound), getattr(operators, operator)
    floor, ceiling = math.floor(limit), math.ceil(limit)
    low = {"gt": floor + 1, "ge": ceiling}.get(operator, -(2**63))
    high = {"lt": ceiling - 1, "le": floor}.get(operator, 2**63)
    decimals = [(code, code) for text, code in values.texts.items() if holds(Fraction(text), limit)]
    return Domain([*(values.integers & Domain.between(low, high)).intervals, *decimals])
