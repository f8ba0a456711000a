"""Normalisation: domains are narrowed, predicates tabulated, and the rest lowered to filters."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING

from ..core.budget import Budget
from ..errors import UnsupportedError
from ..problem.constraint import Constraint, Intension, Membership, Table
from ..problem.domain import Domain
from ..problem.expression import Expression, Variable
from ..problem.problem import Problem
from ..problem.rows import has_star
from ..problem.terms import distinct, picked, renumbered
from .network import Network, NormalConstraint, Refuted, Tabulated
from .normalise_tables import TableNormaliser, column_values, narrowed_by_conflicts, unary_values
from .relation import MATRIX_CELL_LIMIT
from .shapes import Shape, Tabulator
from .tabulate import satisfying

if TYPE_CHECKING:
    from ..globals.lowering import Lowering
    from .cost import Cost

WIDE = 256
"""A larger domain is cut down to the values that its tables use, since masks and matrices cost by its size."""

ALWAYS_TABULATED = 2**12
CELL_LIMIT_BY_ARITY = {2: MATRIX_CELL_LIMIT, 3: 2**21, 4: 2**20}
CELL_LIMIT = 2**16
TOTAL_CELL_LIMIT = 2**26
BULKY_MASK_BYTES = 2**22
TOTAL_BULKY_BYTES = 2**27
"""If the predicates with such masks need more than this in all, they are left to the filter for expressions."""
LARGEST_DOMAIN = 2**31 - 64


def normalise(problem: Problem, budget: Budget | None = None, assumed: Mapping[int, Domain] | None = None) -> Network:
    """Raises Refuted if a domain or a table comes out empty. `assumed` narrows variables, by number."""
    return _Normaliser(problem, budget or Budget(), assumed or {}).run()


class _Normaliser:
    def __init__(self, problem: Problem, budget: Budget, assumed: Mapping[int, Domain]) -> None:
        self.problem = problem
        self.budget = budget
        self.costing = None if problem.objective is None else problem.costing
        self.domains = list(self.costing.domains if self.costing else problem.domains)
        self.unary_results: dict[Shape, Domain] = {}
        self.tabulator = Tabulator(budget)
        self.distinct_shapes: dict[object, Shape] = {}
        self.shapes: dict[Intension, Shape] = {}
        """Valid until a domain shrinks."""
        if not all(domain.size for domain in self.domains):
            raise Refuted
        for variable, domain in assumed.items():
            self.narrow(variable, self.domains[variable] & domain)

    def run(self) -> Network:
        stated = (*self.problem.constraints, *(self.costing.constraints if self.costing else ()))
        origins = {place: -1 for place, constraint in enumerate(stated) if self.absorb(constraint)}
        pending = [(place, constraint) for place, constraint in enumerate(stated) if place not in origins]
        self.narrow_by_tables([constraint for _, constraint in pending])
        parts = self.lower_the_rest(pending)
        terms = self.cost_terms(parts)
        if wide := [variable for variable, domain in enumerate(self.domains) if domain.size > LARGEST_DOMAIN]:
            name = self.problem.names[wide[0]] if wide[0] < len(self.problem.names) else "an intermediate result"
            raise UnsupportedError(f"{name} has more than {LARGEST_DOMAIN:,} possible values")
        tables = TableNormaliser(self.domains, self.budget)
        self.tabulator.many(dict.fromkeys(self.shapes_of([part for _, part in parts])))
        constraints: list[NormalConstraint] = []
        for count, (place, part) in enumerate(parts):
            if not count % 256:
                self.budget.check()
            if isinstance(part, NormalConstraint):
                constraints.append(part)
                continue
            normal = tables.normalise(part) if isinstance(part, Table) else [self.tabulated(part)]
            if place >= 0 and normal and isinstance(normal[0], Tabulated):
                origins[place] = len(constraints)
            constraints += normal
        for place in range(len(self.problem.constraints), len(stated)):
            origins.pop(place, None)
        return Network(self.domains, constraints, origins, self.cost(terms), self.problem.annotations)

    def cost_terms(self, parts: list[tuple[int, Constraint | NormalConstraint]]) -> list[tuple[int, int]]:
        """A weight and a variable for each. The parts gain the definitions of those that are helpers."""
        terms = []
        for weight, term in self.costing.terms if self.costing else ():
            if isinstance(term, Variable):
                terms.append((weight, term.number))
                continue
            self.shapes.clear()
            try:
                variable, definition = self.lowering.define(term)
            except OverflowError:
                raise UnsupportedError("the objective could overflow 64-bit arithmetic") from None
            terms.append((weight, variable))
            parts += [(-1, part) for part in definition if isinstance(part, NormalConstraint) or not self.absorb(part)]
        return terms

    def cost(self, terms: list[tuple[int, int]]) -> Cost | None:
        if self.costing is None:
            return None
        from .cost import Cost

        return Cost(terms, self.costing.constant, self.domains)

    def narrow(self, variable: int, domain: Domain) -> None:
        if not domain.size:
            raise Refuted
        if domain.size < self.domains[variable].size:
            self.domains[variable] = domain
            self.shapes.clear()

    def absorb(self, constraint: Constraint) -> bool:
        """Fold a constraint on at most one variable into the domains."""
        scope = constraint.scope
        if not scope:
            if isinstance(constraint, Intension):
                self.predicate(constraint, self.shape(constraint))
            if not constraint.holds([]):
                raise Refuted
            return True
        if scope[0] != scope[-1] or len(set(scope)) > 1:
            return False
        domain = self.domains[scope[0]]
        if isinstance(constraint, Membership):
            domain = domain & constraint.members if constraint.supports else domain - constraint.members
        elif isinstance(constraint, Table):
            domain = unary_values(constraint, domain)
        elif isinstance(constraint, Intension):
            shape = self.shape(constraint)
            if shape not in self.unary_results:
                self.unary_results[shape] = satisfying(self.predicate(constraint, shape), domain, self.budget)
            domain = self.unary_results[shape]
        else:
            return False
        self.narrow(scope[0], domain)
        return True

    def narrow_by_tables(self, constraints: Sequence[Constraint | NormalConstraint]) -> None:
        wide = {variable for variable, domain in enumerate(self.domains) if domain.size > WIDE}
        columns: dict[tuple[int, int], Domain | None] = {}
        plain: set[int] = set()
        for table in constraints:
            if not isinstance(table, Table):
                continue
            if not table.supports and id(table.cells) not in plain:
                self.budget.check()
                if has_star(table.cells):
                    for variable, domain in list(narrowed_by_conflicts(table, self.domains)):
                        self.narrow(variable, domain)
                else:
                    plain.add(id(table.cells))
            if not (wide and table.supports):
                continue
            for position, variable in enumerate(table.scope):
                if variable in wide:
                    self.budget.check()
                    key = (id(table.cells), position)
                    used = columns[key] = columns[key] if key in columns else column_values(table, position)
                    if used is not None:
                        self.narrow(variable, self.domains[variable] & used)

    def lower_the_rest(self, pending: list[tuple[int, Constraint]]) -> list[tuple[int, Constraint | NormalConstraint]]:
        """Replace what is not to be tabulated by parts, which have no place among the stated constraints."""
        intensions = [constraint for _, constraint in pending if isinstance(constraint, Intension)]
        affordable = self.affordable(intensions)
        if all(isinstance(constraint, Table) or id(constraint) in affordable for _, constraint in pending):
            return list(pending)
        if any(id(intension) not in affordable for intension in intensions):
            self.shapes.clear()
            self.lowering.prepare(intensions)
        parts: list[tuple[int, Constraint | NormalConstraint]] = []
        for place, constraint in pending:
            if isinstance(constraint, Table) or id(constraint) in affordable:
                parts.append((place, constraint))
            else:
                parts += [(-1, part) for part in self.lowered(constraint)]
        self.narrow_by_tables([part for place, part in parts if place < 0])
        return parts

    @cached_property
    def lowering(self) -> Lowering:
        from ..globals.lowering import Lowering

        return Lowering(self.domains, self.budget)

    def lowered(self, constraint: Constraint) -> Iterator[Constraint | NormalConstraint]:
        self.budget.check()
        self.shapes.clear()  # Lowering narrows domains by itself.
        try:
            for part in self.lowering.lower(constraint):
                if isinstance(part, NormalConstraint) or not self.absorb(part):
                    yield part
        except OverflowError:
            raise self.overflow(constraint) from None

    def affordable(self, intensions: list[Intension]) -> set[int]:
        """The identities of those to tabulate: the smallest first, as far as a total allows."""
        shapes = self.shapes_of(intensions)
        cells = {s: s.cells for s in set(shapes) if s.cells <= CELL_LIMIT_BY_ARITY.get(len(s.sizes), CELL_LIMIT)}
        total, largest = 0, ALWAYS_TABULATED
        for count, repeats in sorted(Counter(cells.values()).items()):
            total += count * repeats
            if total <= TOTAL_CELL_LIMIT:
                largest = max(largest, count)
        chosen = {shape for shape, count in cells.items() if count <= largest}
        chosen -= self.too_bulky(chosen, shapes)
        return {id(intension) for intension, shape in zip(intensions, shapes, strict=True) if shape in chosen}

    def too_bulky(self, shapes: set[Shape], uses: list[Shape]) -> set[Shape]:
        """Masks cost by tuples times values, so a loose predicate on two wide domains and a third is worst."""
        suspects = [
            each for each in shapes if len(each.sizes) > 2 and each.cells * sum(each.sizes) > 8 * BULKY_MASK_BYTES
        ]
        bulky = {}
        for shape in suspects:
            self.budget.check()
            with suppress(OverflowError):  # It is refused later, by name.
                relation = shape.relation or self.tabulator.one(shape, shape.predicate())
                if relation.mask_bytes > BULKY_MASK_BYTES:
                    bulky[shape] = relation
        size = sum(relation.mask_bytes for relation in set(bulky.values()) if relation.masks_fit)
        # Without masks, each constraint keeps a list of the rows.
        listed = {shape: 4 * relation.count for shape, relation in bulky.items() if not relation.masks_fit}
        size += sum(listed.get(shape, 0) for shape in uses) if listed else 0
        return set(bulky) if size > TOTAL_BULKY_BYTES else set()

    def shapes_of(self, parts: Sequence[Constraint | NormalConstraint]) -> list[Shape]:
        """Of the intensions among them."""
        known = self.shapes
        return [known.get(part) or self.shape(part) for part in parts if isinstance(part, Intension)]

    def shape(self, intension: Intension) -> Shape:
        if not len(self.shapes) % 256:
            self.budget.check()
        arguments, domains = renumbered(intension.arguments), picked(self.domains, distinct(intension.scope))
        key = id(intension.template), arguments, domains
        shape = self.distinct_shapes.get(key)
        if shape is None:
            shape = self.distinct_shapes[key] = Shape(intension.template, arguments, domains)
        self.shapes[intension] = shape
        return shape

    def predicate(self, intension: Intension, shape: Shape) -> Expression:
        self.budget.check()
        try:
            return shape.predicate()
        except OverflowError:
            if intension not in self.problem.constraints:
                raise
            raise self.overflow(intension) from None

    def overflow(self, constraint: Constraint) -> UnsupportedError:
        return UnsupportedError(f"{self.problem.locate(constraint)} could overflow 64-bit arithmetic")

    def tabulated(self, intension: Constraint) -> Tabulated:
        assert isinstance(intension, Intension)
        shape = self.shapes[intension]
        relation = shape.relation or self.tabulator.one(shape, self.predicate(intension, shape))
        if not relation.count:
            raise Refuted
        return Tabulated(distinct(intension.scope), relation)
