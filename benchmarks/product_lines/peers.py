"""CaDiCaL and Ganak, through their Python bindings. As a script: `peers.py backbone|count FILE.cnf`."""

import json
import sys
import time
from collections import defaultdict
from itertools import combinations


def read_formula(path):
    with open(path, encoding="utf-8", errors="replace") as file:
        lines = file.read().splitlines()
    count = next(int(line.split()[2]) for line in lines if line.startswith("p"))
    return count, [[*map(int, line.split()[:-1])] for line in lines if line.strip() and line[0] not in "cp"]


def cadical(count, clauses):
    from pysat.solvers import Solver

    # A model leaves out the variables beyond the last that a clause names.
    return Solver(name="cadical195", bootstrap_with=[*clauses, [count, -count]])


def impossible(solver, literals, assumptions=()):
    """Those of the literals that no solution has. Each search is steered toward all that are still unseen."""
    unseen, found = set(literals), []
    while unseen:
        solver.set_phases(list(unseen))
        literal = unseen.pop()
        if solver.solve(assumptions=[*assumptions, literal]):
            unseen.difference_update(solver.get_model())
        else:
            found.append(literal)
            if not assumptions:
                solver.add_clause([-literal])
    return found


def encoded(problem):
    """A problem of tables as its number of Booleans, its clauses, and the literal of each name and value.

    A variable of two values is one Boolean. Each allowed row has a Boolean that implies its values.
    """
    count, clauses, literals = 0, [], []
    for domain in problem.domains:
        own = [-count - 1, count + 1] if domain.size == 2 else list(range(count + 1, count + 1 + domain.size))
        count = own[-1]
        literals.append(dict(zip(domain, own, strict=True)))
        if domain.size != 2:
            clauses += [own, *([-one, -other] for one, other in combinations(own, 2))]
    for table in problem.constraints:
        columns = [literals[variable] for variable in table.scope]
        rows = [[column.get(code) for column, code in zip(columns, row, strict=True)] for row in table.rows.tolist()]
        rows = [row for row in rows if None not in row]
        if not table.supports:
            clauses += [[-literal for literal in row] for row in rows]
            continue
        supports = defaultdict(list)
        for selector, row in enumerate(rows, count + 1):
            for literal in row:
                clauses.append([-selector, literal])
                supports[literal].append(selector)
        count += len(rows)
        clauses += [[-literal, *supports[literal]] for column in columns for literal in column.values()]
    named = {
        (name, problem.decode(variable, code)): literal
        for variable, name in enumerate(problem.names)
        for code, literal in literals[variable].items()
    }
    return count, clauses, named


def backbone(path):
    import pysat.solvers  # noqa: F401  (Start-up is not timed.)

    started = time.perf_counter()
    count, clauses = read_formula(path)
    solver = cadical(count, clauses)
    found = impossible(solver, [sign * variable for variable in range(1, count + 1) for sign in (1, -1)])
    core = sum(literal < 0 for literal in found)
    return {"seconds": time.perf_counter() - started, "core": core, "dead": len(found) - core}


def count_models(path):
    from pyganak import Counter

    count, clauses = read_formula(path)
    counter = Counter()
    counter.new_vars(count)
    counter.add_clauses(clauses)
    return {"count": counter.count()}


if __name__ == "__main__":
    sys.set_int_max_str_digits(0)
    print(json.dumps({"backbone": backbone, "count": count_models}[sys.argv[1]](sys.argv[2])))
