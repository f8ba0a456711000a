"""CaDiCaL and Ganak, through their Python bindings. As a script: `peers.py backbone|count FILE.cnf`."""

import json
import sys
import time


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
