"""OR-Tools CP-SAT with one worker, as a peer: `solve` speaks the competition protocol, `minimal` probes tuples."""

import json
import sys
import time
from functools import reduce
from itertools import combinations, pairwise

import numpy as np
from ortools.sat.python import cp_model

import portfolio
from portfolio.solvers import normalise, solution_lines
from portfolio.solvers.lowering.network import Refuted
from portfolio.solvers.problem.bounds import bounds_of
from portfolio.solvers.problem.constraint import STAR, Intension, Membership
from portfolio.solvers.problem.expression import Call, Variable

RELATIONS = {
    "lt": lambda a, b: a < b,
    "le": lambda a, b: a <= b,
    "gt": lambda a, b: a > b,
    "ge": lambda a, b: a >= b,
    "eq": lambda a, b: a == b,
    "ne": lambda a, b: a != b,
}
OPPOSITES = {"lt": "ge", "le": "gt", "gt": "le", "ge": "lt", "eq": "ne", "ne": "eq"}


def domain_of(domain):
    return cp_model.Domain.from_intervals([list(interval) for interval in domain.intervals])


class Translation:
    """Tables stay tables and clauses clauses; predicates become CP-SAT's own linear and Boolean constraints."""

    def __init__(self, problem):
        self.model = cp_model.CpModel()
        self.ranges = [(domain.lowest, domain.highest) for domain in problem.domains]
        self.variables = [self.model.new_int_var_from_domain(domain_of(domain), "") for domain in problem.domains]
        self.known = {}
        for constraint in problem.constraints:
            if isinstance(constraint, Intension):
                self.require(constraint.expression)
            elif isinstance(constraint, Membership):
                members = domain_of(constraint.members)
                self.model.add_linear_expression_in_domain(
                    self.variables[constraint.scope[0]], members if constraint.supports else members.complement()
                )
            else:
                self.table(constraint, problem)

    def table(self, table, problem):
        scope, rows = [self.variables[variable] for variable in table.scope], table.rows
        for position, variable in enumerate(table.scope if (rows == STAR).any() else ()):
            starred, values = rows[:, position] == STAR, problem.domains[variable].values
            copies = np.repeat(rows[starred], len(values), axis=0)
            copies[:, position] = np.resize(values, len(copies))
            rows = np.concatenate([rows[~starred], copies])
        (self.model.add_allowed_assignments if table.supports else self.model.add_forbidden_assignments)(
            scope, rows.tolist()
        )

    def require(self, node):
        if isinstance(node, Call) and node.operator == "and":
            for operand in node.operands:
                self.require(operand)
        elif isinstance(node, Call) and node.operator in RELATIONS and len(node.operands) == 2:
            self.model.add(RELATIONS[node.operator](*map(self.number, node.operands)))
        elif isinstance(node, Call) and node.operator == "or":
            self.model.add_bool_or([self.truth(operand) for operand in node.operands])
        else:
            self.model.add_bool_or([self.truth(node)])

    def reified(self, operator, left, right):
        literal = self.model.new_bool_var("")
        self.model.add(RELATIONS[operator](left, right)).only_enforce_if(literal)
        self.model.add(RELATIONS[OPPOSITES[operator]](left, right)).only_enforce_if(~literal)
        return literal

    def every(self, literals):
        if len(literals) == 1:
            return literals[0]
        literal = self.model.new_bool_var("")
        self.model.add_bool_and(literals).only_enforce_if(literal)
        self.model.add_bool_or([literal, *(~each for each in literals)])
        return literal

    def truth(self, node):
        if ("truth", node) not in self.known:
            self.known["truth", node] = self._truth(node)
        return self.known["truth", node]

    def _truth(self, node):
        operator, operands = node if isinstance(node, Call) else ("", ())
        if operator in RELATIONS:
            pairs = combinations(operands, 2) if operator == "ne" else pairwise(operands)
            return self.every([self.reified(operator, self.number(a), self.number(b)) for a, b in pairs])
        if operator in ("in", "notin"):
            outside = self.every([self.truth(Call("ne", (operands[0], member))) for member in operands[1:]])
            return outside if operator == "notin" else ~outside
        if operator not in ("not", "and", "or", "imp", "iff", "xor"):
            return self.reified("ne", self.number(node), 0)
        literals = [self.truth(operand) for operand in operands]
        match operator:
            case "not":
                return ~literals[0]
            case "and":
                return self.every(literals)
            case "or":
                return ~self.every([~each for each in literals])
            case "imp":
                return ~self.every([literals[0], ~literals[1]])
            case "iff":
                return self.every([self.reified("eq", a, b) for a, b in pairwise(literals)])
        return reduce(lambda a, b: self.reified("ne", a, b), literals)

    def number(self, node):
        if not isinstance(node, Call):
            return self.variables[node.number] if isinstance(node, Variable) else node
        if node not in self.known:
            self.known[node] = self._number(node)
        return self.known[node]

    def _number(self, node):
        operator, model = node.operator, self.model
        if operator not in ("add", "sub", "neg", "mul", "sqr", "abs", "dist", "min", "max", "div", "mod", "if"):
            if operator == "pow":
                raise NotImplementedError("pow")
            return self.truth(node)
        terms = [self.number(operand) for operand in node.operands[operator == "if" :]]
        if operator in ("add", "sub", "neg"):
            return sum(terms) if operator == "add" else terms[0] - terms[1] if operator == "sub" else -terms[0]
        if operator == "mul" and sum(not isinstance(term, int) for term in terms) <= 1:
            return reduce(lambda a, b: a * b, terms)
        result = model.new_int_var(*bounds_of(node, self.ranges), "")
        if operator == "if":
            model.add(result == terms[0]).only_enforce_if(self.truth(node.operands[0]))
            model.add(result == terms[1]).only_enforce_if(~self.truth(node.operands[0]))
        elif operator in ("abs", "dist"):
            model.add_abs_equality(result, terms[0] - sum(terms[1:]))
        elif operator in ("mul", "sqr"):
            model.add_multiplication_equality(result, terms * (2 if operator == "sqr" else 1))
        elif operator in ("min", "max"):
            (model.add_min_equality if operator == "min" else model.add_max_equality)(result, terms)
        else:
            (model.add_division_equality if operator == "div" else model.add_modulo_equality)(result, *terms)
        return result

    def solve(self, fixed=()):
        model = self.model.clone() if fixed else self.model
        for variable, value in fixed:
            model.add(model.get_int_var_from_proto_index(self.variables[variable].index) == value)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        status = solver.solve(model)
        if status == cp_model.INFEASIBLE:
            return None
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            raise RuntimeError(solver.status_name(status))
        return [solver.value(variable) for variable in self.variables]


def minimal(problem):
    """One solve for each value and tuple that no solution so far has marked, and that holds no refuted value."""
    network, translation = normalise(problem), Translation(problem)
    scopes = [(variable,) for variable in range(len(problem.names))]
    targets = [[(value,) for value in domain] for domain in network.domains]
    for number in network.tables():
        scope, rows = network.scopes[number], network.relation(number).tuples
        columns = [network.domains[each].values[column].tolist() for each, column in zip(scope, rows.T, strict=True)]
        scopes.append(scope)
        targets.append(list(zip(*columns, strict=True)))
    marked = [set() for _ in scopes]
    for place, (scope, rows) in enumerate(zip(scopes, targets, strict=True)):
        for row in rows:
            fixed = list(zip(scope, row, strict=True))
            if row in marked[place] or (len(row) > 1 and any((value,) not in marked[each] for each, value in fixed)):
                continue
            solution = translation.solve(fixed)
            for other, seen in zip(scopes, marked, strict=True) if solution else ():
                seen.add(tuple(solution[variable] for variable in other))
        if not marked[place]:
            raise Refuted
    return {name: sorted(value for (value,) in marked[place]) for place, name in enumerate(problem.names)}


def main(task, file):
    started = time.perf_counter()
    problem = portfolio.load(file)
    if task == "minimal":
        try:
            result = {"status": "SAT", "domains": minimal(problem)}
        except Refuted:
            result = {"status": "UNSAT", "domains": {}}
        print(json.dumps({**result, "seconds": {"total": time.perf_counter() - started}}))
    elif (solution := Translation(problem).solve()) is None:
        print("s UNSATISFIABLE")
    else:
        print("s SATISFIABLE", *solution_lines(problem, solution), sep="\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
