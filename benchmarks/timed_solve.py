"""Solve FILE with MODEL for SECONDS, and print what a recorded run holds. The clock starts once the file is read."""

import json
import sys
import time

import portfolio
from portfolio.running import SolveRun
from portfolio.settings import Settings

path, model, cutoff = sys.argv[1:]
problem, steps = portfolio.load(path), []


def note(_):
    steps.append((time.perf_counter() - started, run.board.best[1]))


started = time.perf_counter()
run = SolveRun(problem, Settings(model=model, timeout=float(cutoff), on_solution=note))
result = run.first()
print(json.dumps({"seconds": result.seconds["total"] if result.complete else float(cutoff), "steps": steps}))
