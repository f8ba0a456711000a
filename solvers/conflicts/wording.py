"""A constraint in its user's names, where its reader has kept no text."""

from __future__ import annotations

from collections.abc import Sequence

from ..problem.constraint import STAR, Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.problem import Problem

MOST_LISTED = 12
BOOLEAN = ((0, 1),)
LEVELS = (
    {"iff": "<->", "imp": "->", "xor": "xor"},
    {"or": "or"},
    {"and": "and"},
    {"eq": "=", "ne": "!=", "lt": "<", "le": "<=", "gt": ">", "ge": ">="},
    {"add": "+", "sub": "-"},
    {"mul": "*", "div": "/", "mod": "%"},
)
"""Infix operators, those that bind most loosely first."""
INFIX = {operator: (level, sign) for level, signs in enumerate(LEVELS) for operator, sign in signs.items()}
COMPARISON = INFIX["eq"][0]


def _listed(words: Sequence[str], between: str = ", ") -> str:
    if len(words) > MOST_LISTED + 1:
        words = [*words[:MOST_LISTED], f"{len(words) - MOST_LISTED:,} more"]
    return between.join(words)


def _values(problem: Problem, values: Domain) -> str:
    words: list[str] = []
    for low, high in values.intervals:
        if high - low > 2 and low not in problem.symbols:
            words.append(f"{low}..{high}")
        else:
            words += [str(problem.symbols.get(code, code)) for code in range(low, high + 1)]
    return f"{{{_listed(words)}}}"


def describe_choice(problem: Problem, variable: int, allowed: Domain) -> str:
    """`seats = 5`, `seats != 2` or `seats in {4, 5}`."""
    name, excluded = problem.names[variable], problem.domains[variable] - allowed
    if allowed.size == 1:
        return f"{name} = {problem.decode(variable, allowed.lowest)}"
    if excluded.size == 1:
        return f"{name} != {problem.decode(variable, excluded.lowest)}"
    return f"{name} in {_values(problem, allowed)}"


def describe_constraint(problem: Problem, constraint: Constraint) -> str:
    if constraint.text:
        return constraint.text
    if isinstance(constraint, Intension):
        return _infix(problem, constraint.expression)
    if isinstance(constraint, Membership):
        name = problem.names[constraint.scope[0]]
        return f"{name} {'in' if constraint.supports else 'not in'} {_values(problem, constraint.members)}"
    names = _listed([problem.names[each] for each in dict.fromkeys(constraint.scope)])
    if not isinstance(constraint, Table):
        return f"{getattr(constraint, 'kind', 'constraint')} on {names}"
    if not constraint.supports and len(constraint.cells) == 1 and STAR not in (row := constraint.cells[0].tolist()):
        return _clause(problem, list(zip(constraint.scope, row, strict=True)))
    return f"the {'allowed' if constraint.supports else 'forbidden'} combinations of {names}"


def _clause(problem: Problem, forbidden: Sequence[tuple[int, int]]) -> str:
    premises: list[str] = []
    conclusions: list[str] = []
    for variable, code in forbidden:
        name = problem.names[variable]
        if problem.domains[variable].intervals != BOOLEAN or code not in (0, 1):
            premises.append(f"{name} = {problem.decode(variable, code)}")
        else:
            (premises if code else conclusions).append(name)
    premise, conclusion = _listed(premises, " and "), _listed(conclusions, " or ")
    if conclusions:
        return f"{premise} -> {conclusion}" if premises else conclusion
    return f"not ({premise})" if " " in premise else f"not {premise}"


def _infix(problem: Problem, term: Expression, outer: int = -1) -> str:
    """In brackets, unless it binds more tightly than the level `outer`."""
    if isinstance(term, Variable):
        return problem.names[term.number]
    if not isinstance(term, Call):
        return str(problem.symbols.get(term, term))
    operator, operands = term
    if operator == "not":
        level, text = COMPARISON, f"not {_infix(problem, operands[0], len(LEVELS))}"
    elif operator in ("in", "notin"):
        sign, members = operator.replace("not", "not "), _listed([_infix(problem, each) for each in operands[1:]])
        level, text = COMPARISON, f"{_infix(problem, operands[0], COMPARISON)} {sign} {{{members}}}"
    elif operator in INFIX and (len(operands) == 2 or operator in ("and", "or", "add", "mul")):
        level, sign = INFIX[operator]
        text = _listed([_infix(problem, each, level) for each in operands], f" {sign} ")
    else:
        return f"{operator}({_listed([_infix(problem, each) for each in operands])})"
    return text if level > outer else f"({text})"
