"""A problem as sheets: its variables, a sheet for each table, and the rest as rules in infix."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterator
from typing import TypeAlias

from portfolio.delimited import cleaned

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem.constraint import STAR, Constraint, Intension, Membership, Table, name_for
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import Sum
from ..problem.infix import FUNCTIONS, KEYWORDS, membership_test
from ..problem.problem import Problem
from .reading import quoted
from .sheet_domains import items_in
from .sheet_model import role_of
from .tables import Tables

Cell: TypeAlias = str | int
Book: TypeAlias = dict[str, list[list[Cell]]]

_FORMAT = "a sheet"
_VALUES_A_ROW = 50
_LOGIC = {"iff": (" <-> ", 1), "imp": (" -> ", 2), "or": (" or ", 3), "xor": (" xor ", 4), "and": (" and ", 5)}
_COMPARISONS = {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="}
_ARITHMETIC = {"add": (" + ", 8), "sub": (" - ", 8), "mul": (" * ", 9)}


class _Unspoken(Exception):
    """Infix cannot say it, so the constraint is listed as a table."""


def book_of(problem: Problem, limits: Limits, budget: Budget) -> Book:
    if problem.objective is not None:
        raise UnsupportedError("sheets cannot state an objective; write XCSP3, or drop it with --ignore-objective")
    if not problem.names or not all(domain.size for domain in problem.domains):
        raise UnsupportedError("sheets need variables, and a value for each; write XCSP3 instead")
    words, tables = _Words(problem), Tables(problem, limits, budget)
    book: Book = {"variables": [["variable", "values"], *words.declarations()]}
    rules: list[list[Cell]] = []
    for constraint in problem.constraints:
        budget.check()
        try:
            name = "" if constraint.name == name_for(constraint.text) else constraint.name
            rules.append([" ".join(name.lstrip("#").split()), words.rule(constraint)])
        except _Unspoken:
            table = constraint if isinstance(constraint, Table) else tables.listed(constraint, _FORMAT)
            table = tables.tidy(table, keeps_stars=True)
            if not len(table.rows):
                rules += [["", words.test(0, 0)]] if table.supports else []
                continue
            rows = [["*" if code == STAR else words.cell(code) for code in row] for row in table.rows.tolist()]
            header: list[Cell] = [problem.names[number] for number in table.scope]
            book[_sheet_name(constraint, table.supports, book)] = [header, *rows]
    return book | ({"rules": [["name", "rule"], *rules]} if rules else {})


def _sheet_name(constraint: Constraint, supports: bool, book: Book) -> str:
    """One that Excel and every file system take, and that says rightly whether the rows are allowed."""
    own = re.sub(r"[^A-Za-z0-9_]+", "-", "" if constraint.text else constraint.name).strip("-_")
    role = "allowed" if supports else "forbidden"
    taken = {"options", "history", *map(str.lower, book)}
    for name in (own, f"forbidden-{own}") if own else ():
        if len(name) <= 31 and role_of(name) == role and name.lower() not in taken:
            return name
    return f"{'table' if supports else 'forbidden'}.{len(book)}"


class _Words:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.codes = Domain.of(list(problem.symbols))
        self.taken = set(problem.names) & set(problem.symbols.values())
        for name in problem.names:
            if not name.isprintable() or name != cleaned(name) or "`" in name or name.startswith("#"):
                raise UnsupportedError(f"{_FORMAT} cannot carry the name {quoted(name)}; write XCSP3 instead")
        self.texts = {code: self.text(text) for code, text in problem.symbols.items()}

    def text(self, text: str) -> str:
        """In quotes unless it is one plain word, so no cell starts as a spreadsheet's formula does."""
        quote = "'" if '"' in text else '"'
        spelled = text if _is_plain(text) and text not in self.taken else f"{quote}{text}{quote}"
        if not text or not text.isprintable() or text != cleaned(text) or items_in(spelled, "") != [text]:
            raise UnsupportedError(f"{_FORMAT} cannot carry the text value {quoted(text)}; write XCSP3 instead")
        return spelled

    def cell(self, code: int) -> Cell:
        if code not in self.texts and abs(code) >= 10**15:
            raise UnsupportedError(f"{_FORMAT} cannot carry {code}, which has over 15 digits; write XCSP3 instead")
        return self.texts.get(code, code)

    def declarations(self) -> Iterator[list[Cell]]:
        for name, domain in zip(self.problem.names, self.problem.domains, strict=True):
            items: list[str] = []
            for low, high in (domain - self.codes).intervals:
                ends = [str(self.cell(end)) for end in dict.fromkeys((low, high))]
                items += ["..".join(ends)] if high > low + 1 else ends
            items += [self.texts[code] for code in domain & self.codes]
            for start in range(0, len(items), _VALUES_A_ROW):
                yield [name, ", ".join(items[start : start + _VALUES_A_ROW])]

    def rule(self, constraint: Constraint) -> str:
        if isinstance(constraint, Intension):
            return self.test(constraint.expression, 0)
        if isinstance(constraint, Membership):
            members = constraint.members & self.problem.domains[constraint.scope[0]]
            return self.test(membership_test(Variable(constraint.scope[0]), members, constraint.supports), 0)
        if isinstance(constraint, Table) and not constraint.supports and len(constraint.cells) == 1:
            cells = zip(constraint.scope, constraint.rows[0].tolist(), strict=True)
            tests = tuple([Call("ne", (Variable(number), code)) for number, code in cells if code != STAR])
            return self.test(Call("or", tests) if tests else 0, 0)
        if isinstance(constraint, Sum) and constraint.items:
            pairs = zip(constraint.coefficients, constraint.items, strict=True)
            total = Call("add", tuple([item if weight == 1 else Call("mul", (weight, item)) for weight, item in pairs]))
            operator, operand = constraint.condition.operator, constraint.condition.operand
            if isinstance(operand, Domain):
                return self.test(membership_test(total, operand, operator == "in"), 0)
            return self.test(Call(operator, (total, operand)), 0)
        if not constraint.scope:
            return self.test(int(constraint.holds(())), 0)
        raise _Unspoken

    def name(self, variable: Variable) -> str:
        name = self.problem.names[variable.number]
        return name if _is_plain(name) and name not in self.taken else f"`{name}`"

    def test(self, term: Expression, strength: int) -> str:
        """In brackets, unless it binds more strongly than `strength`."""
        if isinstance(term, int):
            return "(0 = 0)" if term else "(0 = 1)"
        if isinstance(term, Variable) or term.operator not in (*_LOGIC, *_COMPARISONS, "not", "in", "notin"):
            return self.test(Call("ne", (term, 0)), strength)
        operator, operands = term
        if operator in ("iff", *_COMPARISONS) and len(operands) != 2:
            raise _Unspoken
        if operator == "not":
            text, own = f"not {self.test(operands[0], 7)}", 6
        elif operator in _LOGIC:
            sign, own = _LOGIC[operator]
            text = sign.join([self.test(operand, own) for operand in operands])
        else:
            text, own = self.comparison(operator, operands[0], operands[1:]), 7
        return text if own > strength else f"({text})"

    def comparison(self, operator: str, subject: Expression, others: tuple[Expression, ...]) -> str:
        are_values = all(isinstance(each, int) for each in others)
        if operator in ("in", "notin") and not (are_values and others):
            raise _Unspoken
        if isinstance(subject, Variable) and are_values and operator in ("eq", "ne", "in", "notin"):
            domain = self.problem.domains[subject.number]
            listed = [str(self.cell(each)) for each in others if isinstance(each, int) and each in domain]
            if not listed:
                return "0 = 1" if operator in ("eq", "in") else "0 = 0"
            left = self.name(subject)
        else:
            left, listed = self.number(subject, 7), [self.number(each, 7) for each in others]
        if operator in _COMPARISONS:
            return f"{left} {_COMPARISONS[operator]} {listed[0]}"
        return f"{left} {'in' if operator == 'in' else 'not in'} {{{', '.join(listed)}}}"

    def number(self, term: Expression, strength: int) -> str:
        if isinstance(term, Variable):
            if (self.problem.domains[term.number] & self.codes).size:
                raise _Unspoken
            return self.name(term)
        if isinstance(term, int):
            if term in self.texts:
                raise _Unspoken
            return f"({self.cell(term)})" if term < 0 else str(self.cell(term))
        operator, operands = term
        if operator in FUNCTIONS:
            return f"{operator}({', '.join([self.number(operand, 0) for operand in operands])})"
        if operator == "neg":
            return f"(-{self.number(operands[0], 10)})"
        if operator == "if":
            raise _Unspoken
        if operator not in _ARITHMETIC:
            return self.test(term, 10)
        sign, own = _ARITHMETIC[operator]
        text = sign.join([self.number(operand, own) for operand in operands])
        return text if own > strength else f"({text})"


def _is_plain(word: str) -> bool:
    return bool(re.fullmatch(r"[^\W\d]\w*(?:\[[0-9]+\])*", word)) and word.lower() not in (*KEYWORDS, *FUNCTIONS)


def csv_text(rows: list[list[Cell]]) -> str:
    """With the mark by which Excel knows UTF-8. Text that it would take for a formula is written as `="text"`."""

    def inert(cell: Cell) -> Cell:
        is_risky = isinstance(cell, str) and re.match(r"[=+@]|-(?![0-9., -]*\Z)", cell)
        return '="' + str(cell).replace('"', '""') + '"' if is_risky else cell

    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue() if text.getvalue().isascii() else f"\ufeff{text.getvalue()}"
