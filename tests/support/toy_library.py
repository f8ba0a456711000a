"""A library that enumerates, and that misbehaves on request."""

import itertools
import os
import time

from portfolio.solvers.errors import UnsupportedError
from portfolio.solvers.libraries.backend import Backend


class Enumerator(Backend):
    def __init__(self, problem, seed, fault=None):
        self.problem, self.fault = problem, fault
        print("chatter", flush=True)
        if fault == "decline":
            raise UnsupportedError("it is too dull")
        if fault == "missing":
            import no_such_library  # noqa: F401

    def search(self, question, link):
        if self.fault == "crash":
            os.kill(os.getpid(), 9)
        if self.fault in ("grow", "idle"):
            self.ballast = b"x" * (2**28 if self.fault == "grow" else 0)
            time.sleep(60)
        bound = question.bound
        for values in itertools.product(*self.problem.domains):
            if all(values[n] in given for n, given in question.assumptions) and not self.problem.violations(values):
                if self.problem.objective is None:
                    return link.found(values)
                if bound is None or self.problem.costing.cost(values) < bound:
                    bound = self.problem.costing.cost(values)
                    link.found(values)
        return question.assumptions
