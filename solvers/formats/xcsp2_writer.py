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
from ..problem.objective import CostTable
from ..problem.problem import Problem
from .penalties import Penalties, penalties_of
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
    costs = None if problem.objective is None else penalties_of(problem, problem.objective, "XCSP 2.1")
    return spelled_document(problem, names, keeps_text, lambda spelling: _body(constraints, costs, spelling))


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


def _formula(template: Expression, as_test: bool, spelling: Spelling) -> str:
    def leaf(term: Expression) -> str:
        return f"X{term.number}" if isinstance(term, Variable) else spelling.leaf(term)

    return functional.spell(narrowed(template, as_test), leaf)


def _definition(tag: str, attributes: str, count: int, formula: str) -> str:
    return (
        f"    <{tag} {attributes}>\n"
        f"      <parameters>{' '.join(f'int X{index}' for index in range(count))}</parameters>\n"
        f"      <expression><functional>{formula}</functional></expression>\n"
        f"    </{tag}>\n"
    )


def _soft_relation(name: str, table: CostTable, spelling: Spelling) -> tuple[str, tuple[int, ...]]:
    """With its scope, in which no variable repeats."""
    scope, domains = tuple(dict.fromkeys(table.scope)), spelling.problem.domains
    rows = []
    for row, cost in sorted(table.costs.items()):
        cells = dict.fromkeys(zip(table.scope, row, strict=True))
        if len(cells) == len(scope) and all(value in domains[number] for number, value in cells):
            rows.append(f"{spelling.number(cost)}:{spelling.terms([value for _, value in cells])}")
    counts = f'arity="{len(scope)}" nbTuples="{len(rows)}"'
    semantics = f'semantics="soft" defaultCost="{spelling.number(table.default)}"'
    return f'    <relation name="{name}" {counts} {semantics}>{"|".join(rows)}</relation>\n', scope


class _Uses:
    """The `<constraint>` elements, and the definitions that they refer to."""

    def __init__(self, spelling: Spelling) -> None:
        self.spelling = spelling
        self.relations: dict[tuple[int, bool], tuple[str, Table]] = {}
        self.soft_relations: list[str] = []
        self.predicates: dict[tuple[Expression, int], str] = {}
        self.functions: dict[tuple[str, int], str] = {}
        self.lines: list[str] = []
        self.arity = 0
        self._taken: set[str] = set()

    def add(self, constraint: Constraint, name: str) -> None:
        if isinstance(constraint, Table):
            key = id(constraint.rows), constraint.supports
            reference, parameters = self.relations.setdefault(key, (f"R{len(self.relations)}", constraint))[0], ""
        elif isinstance(constraint, Intension):
            shape = constraint.template, len(constraint.arguments)
            reference = self.predicates.setdefault(shape, f"P{len(self.predicates)}")
            parameters = self.spelling.terms(constraint.arguments)
        else:
            assert isinstance(constraint, Global)
            kind, parameters = _global_parameters(constraint, self.spelling)
            reference = f"global:{kind}"
        self._use(name, constraint.scope, reference, parameters)

    def add_costs(self, costs: Penalties) -> None:
        spelling = self.spelling
        for table in costs.tables:
            name = f"S{len(self.soft_relations)}"
            text, scope = _soft_relation(name, table, spelling)
            self.soft_relations.append(text)
            self._use("", scope, name, "")
        for weight, term, shift in costs.terms:
            function = Intension.of(term)
            formula = _formula(function.template, False, spelling)
            formula = formula if weight == 1 else f"mul({spelling.number(weight)},{formula})"
            formula = f"add({formula},{spelling.number(shift)})" if shift else formula
            # A constraint needs a variable, even where its function has no use for one.
            arguments = function.arguments or (Variable(0),)
            reference = self.functions.setdefault((formula, len(arguments)), f"F{len(self.functions)}")
            self._use("", function.scope or (0,), reference, spelling.terms(arguments))

    def _use(self, name: str, variables: Sequence[int], reference: str, parameters: str) -> None:
        number = len(self.lines)
        name = name if IDENTIFIER.fullmatch(name) else f"C{number}"
        while name in self._taken:
            name += f"_{number}"
        self._taken.add(name)
        scope = dict.fromkeys(variables)
        self.arity = max(self.arity, len(scope))
        opening = f'name="{name}" arity="{len(scope)}" scope="{self.spelling.scope(scope)}" reference="{reference}"'
        ending = f">\n      <parameters>{parameters}</parameters>\n    </constraint>" if parameters else "/>"
        self.lines.append(f"    <constraint {opening}{ending}\n")


def _body(constraints: Sequence[tuple[Constraint, str]], costs: Penalties | None, spelling: Spelling) -> Iterator[str]:
    uses = _Uses(spelling)
    for constraint, name in constraints:
        uses.add(constraint, name)
    kind, totals = "CSP", ""
    if costs is not None:
        uses.add_costs(costs)
        top = "infinity" if costs.limit is None else spelling.number(costs.limit)
        kind, totals = "WCSP", f' initialCost="{spelling.number(costs.constant)}" maximalCost="{top}"'
    yield f'<instance>\n  <presentation maxConstraintArity="{uses.arity}" format="XCSP 2.1" type="{kind}"/>\n'
    yield from _variables(spelling)
    if count := len(uses.relations) + len(uses.soft_relations):
        yield f'  <relations nbRelations="{count}">\n'
        for name, table in uses.relations.values():
            counts = f'arity="{len(table.scope)}" nbTuples="{len(table.rows)}"'
            yield f'    <relation name="{name}" {counts} semantics="{"supports" if table.supports else "conflicts"}">'
            yield from spelling.rows(table.rows, " ".join(["%s"] * len(table.scope)), "|")
            yield "</relation>\n"
        yield from uses.soft_relations
        yield "  </relations>\n"
    if uses.predicates:
        yield f'  <predicates nbPredicates="{len(uses.predicates)}">\n'
        for (template, count), name in uses.predicates.items():
            yield _definition("predicate", f'name="{name}"', count, _formula(template, True, spelling))
        yield "  </predicates>\n"
    if uses.functions:
        yield f'  <functions nbFunctions="{len(uses.functions)}">\n'
        for (formula, count), name in uses.functions.items():
            yield _definition("function", f'name="{name}" return="int"', count, formula)
        yield "  </functions>\n"
    yield f'  <constraints nbConstraints="{len(uses.lines)}"{totals}>\n'
    yield from uses.lines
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
