"""Write XCSP 2.1. A global that it lacks becomes predicates, or else a table."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem import functional
from ..problem import globals as stated
from ..problem.constraint import Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import Condition, Global
from ..problem.problem import Problem
from .predicates import as_predicates, meets, narrowed
from .reading import INTEGER
from .spelling import IDENTIFIER, Spelling, spelled_document, stand_in_names, text_survives
from .tables import Tables

_TEXT = re.compile(r"(?!true\Z|false\Z|X[0-9]+\Z|.*\.\.)[\w./+-]+")
_CELL = re.compile(r"[A-Za-z_][A-Za-z0-9_]*(\[[0-9]+\])+")
_FEW_MEMBERS = 10_000


def write_xcsp2(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    tables = Tables(problem, limits, budget)
    constraints = [(each, given.name) for given in problem.constraints for each in _plain(given, tables)]
    # Brackets in a name would read as a list among a global's parameters.
    has_globals = any(isinstance(constraint, Global) for constraint, _ in constraints)
    names = stand_in_names(
        problem, lambda name: IDENTIFIER.fullmatch(name) or (not has_globals and _CELL.fullmatch(name))
    )
    keeps_text = all(_TEXT.fullmatch(text) and not INTEGER.fullmatch(text) for text in problem.symbols.values())
    keeps_text = keeps_text and text_survives(problem, range(len(names)))
    return spelled_document(problem, names, keeps_text, lambda spelling: _body(constraints, spelling))


def _is_native(given: Global) -> bool:
    def all_of(kind: type, terms: Sequence[Expression]) -> bool:
        return all(isinstance(term, kind) for term in terms)

    match given:
        case stated.AllDifferent(items, ()):
            return all_of(Variable, items)
        case stated.Sum(items, coefficients, Condition(_, int())):
            return all_of(Variable, items) and all_of(int, coefficients)
        case stated.Element(items, Variable(), Condition("eq", Variable() | int()), 1):
            return not any(isinstance(item, Call) for item in items)
        case stated.Cumulative(origins, lengths, heights, Condition("le", Variable() | int())):
            return not any(isinstance(term, Call) for term in (*origins, *lengths, *heights))
    return False


def _plain(constraint: Constraint, tables: Tables) -> Iterator[Constraint]:
    """Tables, predicates and the four globals of XCSP 2.1, each with at least one variable."""
    tables.budget.check()
    if not constraint.scope:
        if not constraint.holds(()):
            if not tables.problem.names:
                raise UnsupportedError("XCSP 2.1 cannot state a contradiction in a problem without variables")
            yield Intension(Call("ne", (Variable(0), Variable(0))), [Variable(0)])
    elif isinstance(constraint, Table):
        yield tables.tidy(constraint, keeps_stars=False)
    elif isinstance(constraint, Membership):
        members = constraint.members & tables.problem.domains[constraint.scope[0]]
        if members.size <= _FEW_MEMBERS:
            yield Table(constraint.scope, members.values.reshape(-1, 1), constraint.supports)
        else:
            condition = Condition("in" if constraint.supports else "notin", members)
            yield Intension.of(meets(Variable(constraint.scope[0]), condition))
    elif not isinstance(constraint, Global) or _is_native(constraint):
        yield constraint
    elif (predicates := as_predicates(constraint)) is not None:
        # A global fails when one of its expressions divides by zero, even one that no predicate mentions.
        defined = [Call("eq", (each, each)) for each in constraint.calls if _may_divide(each)]
        for predicate in (*predicates, *defined):
            yield from _plain(Intension.of(predicate), tables)
    else:
        yield tables.listed(constraint, "XCSP 2.1")


def _may_divide(expression: Expression) -> bool:
    return isinstance(expression, Call) and (
        expression.operator in ("div", "mod", "pow") or any(map(_may_divide, expression.operands))
    )


def _global_parameters(given: Global, spelling: Spelling) -> tuple[str, str]:
    term, terms = spelling.term, spelling.terms
    match given:
        case stated.AllDifferent(items):
            return "allDifferent", f"[ {terms(items)} ]"
        case stated.Sum(items, coefficients, Condition(operator, int(limit))):
            products = " ".join(f"{{ {terms(pair)} }}" for pair in zip(coefficients, items, strict=True))
            return "weightedSum", f"[ {products} ] <{operator}/> {term(limit)}"
        case stated.Element(items, index, Condition(_, Variable() | int() as value)):
            return "element", f"{term(index)} [ {terms(items)} ] {term(value)}"
        case stated.Cumulative(origins, lengths, heights, Condition(_, Variable() | int() as capacity)):
            tasks = zip(origins, lengths, heights, strict=True)
            records = " ".join(f"{{ {terms(task[:2])} <nil/> {term(task[2])} }}" for task in tasks)
            return "cumulative", f"[ {records} ] {term(capacity)}"
    raise TypeError(f"{type(given).__name__} has no XCSP 2.1 form")


def _predicate(name: str, template: Expression, count: int, spelling: Spelling) -> str:
    def leaf(term: Expression) -> str:
        return f"X{term.number}" if isinstance(term, Variable) else spelling.leaf(term)

    return (
        f'    <predicate name="{name}">\n'
        f"      <parameters>{' '.join(f'int X{index}' for index in range(count))}</parameters>\n"
        f"      <expression><functional>{functional.spell(narrowed(template, True), leaf)}</functional></expression>\n"
        "    </predicate>\n"
    )


def _body(constraints: Sequence[tuple[Constraint, str]], spelling: Spelling) -> Iterator[str]:
    relations: dict[tuple[int, bool], tuple[str, Table]] = {}
    predicates: dict[tuple[Expression, int], str] = {}
    taken: set[str] = set()
    lines = []
    for number, (constraint, name) in enumerate(constraints):
        if isinstance(constraint, Table):
            key = id(constraint.rows), constraint.supports
            reference, parameters = relations.setdefault(key, (f"R{len(relations)}", constraint))[0], ""
        elif isinstance(constraint, Intension):
            reference = predicates.setdefault((constraint.template, len(constraint.arguments)), f"P{len(predicates)}")
            parameters = spelling.terms(constraint.arguments)
        else:
            assert isinstance(constraint, Global)
            kind, parameters = _global_parameters(constraint, spelling)
            reference = f"global:{kind}"
        name = name if IDENTIFIER.fullmatch(name) else f"C{number}"
        while name in taken:
            name += f"_{number}"
        taken.add(name)
        scope = dict.fromkeys(constraint.scope)
        opening = (
            f'<constraint name="{name}" arity="{len(scope)}" scope="{spelling.scope(scope)}" reference="{reference}"'
        )
        ending = f">\n      <parameters>{parameters}</parameters>\n    </constraint>" if parameters else "/>"
        lines.append(f"    {opening}{ending}\n")

    arity = max((len(set(constraint.scope)) for constraint, _ in constraints), default=0)
    yield f'<instance>\n  <presentation maxConstraintArity="{arity}" format="XCSP 2.1" type="CSP"/>\n'
    yield from _variables(spelling)
    if relations:
        yield f'  <relations nbRelations="{len(relations)}">\n'
        for name, table in relations.values():
            counts = f'arity="{len(table.scope)}" nbTuples="{len(table.rows)}"'
            yield f'    <relation name="{name}" {counts} semantics="{"supports" if table.supports else "conflicts"}">'
            yield from spelling.rows(table.rows, " ".join(["%s"] * len(table.scope)), "|")
            yield "</relation>\n"
        yield "  </relations>\n"
    if predicates:
        yield f'  <predicates nbPredicates="{len(predicates)}">\n'
        yield from (_predicate(name, template, count, spelling) for (template, count), name in predicates.items())
        yield "  </predicates>\n"
    yield f'  <constraints nbConstraints="{len(lines)}">\n'
    yield from lines
    yield "  </constraints>\n</instance>\n"


def _variables(spelling: Spelling) -> Iterator[str]:
    problem = spelling.problem
    domains: dict[Domain, str] = {domain: f"D{i}" for i, domain in enumerate(dict.fromkeys(problem.domains))}
    yield f'  <domains nbDomains="{len(domains)}">\n'
    for domain, name in domains.items():
        yield f'    <domain name="{name}" nbValues="{domain.size}">{spelling.domain(domain)}</domain>\n'
    yield f'  </domains>\n  <variables nbVariables="{len(problem.names)}">\n'
    for name, domain in zip(spelling.names, problem.domains, strict=True):
        yield f'    <variable name="{name}" domain="{domains[domain]}"/>\n'
    yield "  </variables>\n"
