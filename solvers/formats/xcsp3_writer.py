"""Write XCSP3, keeping to the forms that other solvers read."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..limits import Limits
from ..problem import functional
from ..problem.arrays import Cells, arrays_of, shape_of
from ..problem.constraint import STAR, Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Call, Expression, Variable
from ..problem.globals import AllDifferent, Global
from ..problem.problem import Problem
from .predicates import is_test, without_lone_operands
from .spelling import IDENTIFIER, Spelling, spelled_document, stand_in_names, text_survives
from .tables import Tables
from .xcsp3_global_writer import spell_global
from .xcsp3_objective_writer import spell_objective

_FEW_TUPLES = 100_000


def write_xcsp3(problem: Problem, limits: Limits, budget: Budget) -> Iterator[str]:
    taken = set(problem.names)
    arrays = {
        name: cells
        for name, cells in arrays_of(problem.names).items()
        if IDENTIFIER.fullmatch(name)
        and name not in taken
        and math.prod(shape_of(cells)) <= max(100_000, 100 * len(cells))
    }
    in_arrays = {problem.names[number] for cells in arrays.values() for number in cells.values()}
    names = stand_in_names(problem, lambda name: name in in_arrays or IDENTIFIER.fullmatch(name))
    declarations: dict[str, Cells] = {}
    for number, name in enumerate(names):
        base = name.partition("[")[0]
        declarations.setdefault(base, arrays.get(base) or {(): number})
    keeps_text = bool(problem.symbols) and _carries_text(problem, declarations)
    tables = Tables(problem, limits, budget)

    def body(spelling: Spelling) -> Iterator[str]:
        yield f'<instance format="XCSP3" type="{"CSP" if problem.objective is None else "COP"}">\n  <variables>\n'
        for name, cells in declarations.items():
            yield _declaration(name, cells, spelling, keeps_text)
        yield "  </variables>\n  <constraints>\n"
        yield from Constraints(spelling, tables, set(declarations)).spell()
        if problem.objective is None:
            yield "  </constraints>\n"
        else:
            limit, objectives = spell_objective(problem.objective, spelling)
            yield f"{limit}  </constraints>\n{objectives}"
        yield "</instance>\n"

    return spelled_document(problem, names, keeps_text, body)


def _carries_text(problem: Problem, declarations: dict[str, Cells]) -> bool:
    """Symbolic values must be identifiers, and may not meet integers in a domain, an array or a constraint."""
    codes = Domain.of(list(problem.symbols))
    shares = {domain: (domain & codes).size for domain in set(problem.domains)}
    symbolic = [shares[domain] > 0 for domain in problem.domains]

    def is_plain(constraint: Constraint) -> bool:
        kinds = {symbolic[variable] for variable in constraint.scope}
        if True in kinds and isinstance(constraint, Global):
            return isinstance(constraint, AllDifferent) and not constraint.excepted and len(kinds) == 1
        return len(kinds) <= 1

    return (
        all(IDENTIFIER.fullmatch(text) and text not in declarations for text in problem.symbols.values())
        and all(share in (0, domain.size) for domain, share in shares.items())
        and all(len({symbolic[number] for number in cells.values()}) == 1 for cells in declarations.values())
        and text_survives(problem, (number for cells in declarations.values() for number in cells.values()))
        and all(map(is_plain, problem.constraints))
        and not (problem.objective and any(symbolic[number] for number in problem.objective.scope))
    )


def _declaration(name: str, cells: Cells, spelling: Spelling, keeps_text: bool) -> str:
    problem = spelling.problem
    by_domain: dict[Domain, list[int]] = defaultdict(list)
    for number in cells.values():
        by_domain[problem.domains[number]].append(number)
    first = next(iter(by_domain))
    kind = ' type="symbolic"' if keeps_text and first.size and first.lowest in problem.symbols else ""
    if () in cells:
        return f'    <var id="{name}"{kind}> {spelling.domain(first)} </var>\n'
    shape = shape_of(cells)
    opening = f'    <array id="{name}" size="{"".join(f"[{length}]" for length in shape)}"{kind}>'
    if len(by_domain) == 1 and len(cells) == math.prod(shape):
        return f"{opening} {spelling.domain(first)} </array>\n"
    lines = [
        f'      <domain for="{spelling.scope(numbers)}"> {spelling.domain(domain)} </domain>\n'
        for domain, numbers in by_domain.items()
    ]
    return f"{opening}\n{''.join(lines)}    </array>\n"


class Constraints:
    def __init__(self, spelling: Spelling, tables: Tables, taken: set[str]) -> None:
        self.spelling = spelling
        self.problem = spelling.problem
        self.tables = tables
        self.taken = taken

    def spell(self) -> Iterator[str]:
        plain = [each for constraint in self.problem.constraints for each in self.plain(constraint)]
        for _, neighbours in groupby(plain, _pattern):
            run = list(neighbours)
            first = run[0]
            if len(run) > 1:
                yield from self.group(run)
            elif isinstance(first, Global):
                yield f"    {spell_global(first, self.spelling, self.identity(first))}\n"
            elif isinstance(first, Intension):
                text = self.spelling.term(_as_test(first.expression))
                yield f"    <intension{self.identity(first)}> {text} </intension>\n"
            else:
                yield from self.extension(first, self.spelling.scope(first.scope), self.identity(first))

    def identity(self, constraint: Constraint) -> str:
        if constraint.name in self.taken or not IDENTIFIER.fullmatch(constraint.name):
            return ""
        self.taken.add(constraint.name)
        return f' id="{constraint.name}"'

    def plain(self, constraint: Constraint) -> list[Constraint]:
        """Solvers refuse constraints without variables, tables without rows, and stars among conflicts."""
        if not constraint.scope:
            return [] if constraint.holds(()) else [self.contradiction(0)]
        result = constraint
        if isinstance(constraint, Table):
            result = table = self.tables.tidy(constraint, keeps_stars=True)
            domains = [self.problem.domains[variable] for variable in table.scope]
            if not table.supports and (table.rows == STAR).any():
                few = self.tables.expanded_size(table.rows, domains) <= min(_FEW_TUPLES, self.tables.limits.tuples)
                result = table = self.tables.tidy(constraint, keeps_stars=not few)
                if not few and len(domains) > 1:
                    return self.without_starred_conflicts(table)
            if len(domains) == 1:
                members = domains[0] if (table.rows == STAR).any() else Domain.of(table.rows)
                result = Membership(table.scope[0], members, table.supports)
            elif not len(table.rows):
                return [self.contradiction(table.scope[0])] if table.supports else []
        if isinstance(result, Membership):
            members = result.members & self.problem.domains[result.scope[0]]
            if not members.size:
                return [self.contradiction(result.scope[0])] if result.supports else []
            result = Membership(result.scope[0], members, result.supports)
        if result is not constraint:
            result.name = constraint.name
        return [result]

    def without_starred_conflicts(self, table: Table) -> list[Constraint]:
        """A starred conflict that is too large to expand becomes a predicate: one of its values is not taken."""
        starred = (table.rows == STAR).any(axis=1)
        result = self.plain(Table(table.scope, table.rows[~starred], supports=False))
        for row in table.rows[starred].tolist():
            cells = zip(table.scope, row, strict=True)
            tests = tuple(Call("ne", (Variable(variable), value)) for variable, value in cells if value != STAR)
            result += self.plain(Intension.of(Call("or", tests) if tests else 0))
        return result

    def contradiction(self, variable: int) -> Constraint:
        if not self.problem.domains:
            raise UnsupportedError("XCSP3 cannot state a contradiction in a problem without variables")
        return Membership(variable, self.problem.domains[variable], supports=False)

    def extension(self, table: Constraint, scope: str, identity: str = "", indent: str = "    ") -> Iterator[str]:
        assert isinstance(table, Table | Membership)
        tag = "supports" if table.supports else "conflicts"
        yield f"{indent}<extension{identity}>\n{indent}  <list> {scope} </list>\n{indent}  <{tag}> "
        if isinstance(table, Membership):
            yield self.spelling.domain(table.members)
        else:
            yield from self.spelling.rows(table.rows, f"({','.join(['%s'] * len(table.scope))})")
        yield f" </{tag}>\n{indent}</extension>\n"

    def group(self, run: Sequence[Constraint]) -> Iterator[str]:
        spelling, first = self.spelling, run[0]
        yield "    <group>\n"
        if isinstance(first, Intension):
            places: dict[int, int] = {}

            def leaf(term: Expression) -> str:
                if isinstance(term, Variable):
                    return f"%{places.setdefault(term.number, len(places))}"
                return spelling.leaf(term)

            yield f"      <intension> {functional.spell(_as_test(first.template), leaf)} </intension>\n"
            for each in run:
                assert isinstance(each, Intension)
                yield f"      <args> {spelling.terms([each.arguments[place] for place in places])} </args>\n"
        else:
            yield from self.extension(first, " ".join(f"%{i}" for i in range(len(first.scope))), indent="      ")
            yield from (f"      <args> {spelling.scope(each.scope)} </args>\n" for each in run)
        yield "    </group>\n"


def _pattern(constraint: Constraint) -> object:
    """Neighbours with one pattern form a group."""
    if isinstance(constraint, Table):
        return id(constraint.rows), constraint.supports
    if isinstance(constraint, Intension) and isinstance(constraint.template, Call):
        return id(constraint.template)
    return object()


def _as_test(expression: Expression) -> Expression:
    expression = without_lone_operands(expression)
    return expression if is_test(expression) else Call("ne", (expression, 0))
