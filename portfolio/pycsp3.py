"""`solve` for PyCSP3 models. Import it after `from pycsp3 import *`, so that it takes the place of PyCSP3's own.

PyCSP3 changes how Python's lists, tuples and ranges behave, so the solver runs in a process of its own.
"""

from __future__ import annotations

import os
import re
import shlex
import signal
import subprocess
import sys
import tempfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing
from typing import IO, Any

from lxml import etree

try:
    import pycsp3
except ModuleNotFoundError as error:
    if error.name != "pycsp3":
        raise
    raise ModuleNotFoundError("this needs PyCSP3: pip install 'csp-portfolio[pycsp3]'", name="pycsp3") from None

from pycsp3.classes.main.variables import Variable, VariableInteger
from pycsp3.solvers.solver import Instantiation, SolverProcess

from .solvers import InputError, UsageError

__all__ = ["solve"]

_STATUSES = {"SATISFIABLE": pycsp3.SAT, "UNSATISFIABLE": pycsp3.UNSAT, "OPTIMUM FOUND": pycsp3.OPTIMUM}


def solve(
    *,
    solver: Any = None,
    options: str | Sequence[str] = "",
    filename: str | None = None,
    verbose: int = -1,
    sols: int | str | None = None,
    extraction: bool = False,
) -> Any:
    """Compile the model, solve it and return the status. `values`, `bound` and the rest then work as after ACE.

    `options` are those of `portfolio solve`, as in "--timeout 10 --jobs 2". `sols` is a number of solutions, or ALL;
    with an objective, each is better than the last. A `solver`, such as ACE, is passed on to PyCSP3's own `solve`.
    """
    if solver is not None:
        given = dict(options=options, filename=filename, verbose=verbose, sols=sols, extraction=extraction)
        return pycsp3.solve(solver=solver, **given)
    if extraction:
        raise UsageError("extraction needs solver=ACE; `portfolio why FILE` names the constraints that conflict")
    if not (sols is None or sols == pycsp3.ALL or (isinstance(sols, int) and sols > 0)):
        raise UsageError(f"sols must be a positive number or ALL, not {sols!r}")
    if not Variable.name2obj:
        raise UsageError("the model has no variables")
    path, optimises = pycsp3.compile(filename, verbose=verbose)
    words = [os.path.abspath(path), "--ignore-unused", *(shlex.split(options) if isinstance(options, str) else options)]
    if optimises:
        words.append("--intermediate")
    elif sols not in (None, 1):
        words.append("--all")
    # PyCSP3's `status`, `solution`, `bound` and `n_solutions` read the last solver.
    pycsp3._solver = outcome = _Outcome(keeps_all=sols is not None)
    with closing(_output(words)) as lines:
        for line in _joined(lines, echo=verbose >= 0):
            outcome.read(line)
            if outcome.n_solutions == sols and sols is not None:
                break
    outcome.finish()
    return outcome.status


class _Outcome(SolverProcess):  # type: ignore[misc]
    """PyCSP3's own runner splits paths at spaces and drops the solver's errors, so only its fields are used."""

    def __init__(self, keeps_all: bool) -> None:
        super().__init__(name="portfolio", command="portfolio solve", cp="")
        self.status = pycsp3.UNKNOWN
        self.n_solutions: int | None = None
        self._keeps_all = keeps_all
        named = {id(each): each for each in Variable.name2obj.values() if isinstance(each, Variable)}
        self._variables = list(named.values())
        self._last: tuple[Any, list[Any], list[Any]] | None = None

    def read(self, line: str) -> None:
        if line.startswith("s "):
            self.status = _STATUSES.get(line[2:], self.status)
        elif line.startswith("v "):
            root = etree.fromstring(line[2:], etree.XMLParser(remove_blank_text=True))
            words = dict(zip(root.findtext("list", "").split(), root.findtext("values", "").split(), strict=True))
            variables = self._variables
            values = [_value(variable, words.get(variable.id)) for variable in variables]
            # The best solution is printed when it is found, and again after the status.
            if self._last is None or root.get("cost") is None or root.get("cost") != self._last[0].get("cost"):
                self._record(variables, values)
            self._last = root, variables, values

    def _record(self, variables: list[Any], values: list[Any]) -> None:
        for variable, value in zip(variables, values, strict=True):
            if self._last is None or not self._keeps_all:
                variable.values = []
            variable.value = value
            variable.values.append(value)
        self.n_solutions = (self.n_solutions or 0) + 1
        if self.status is pycsp3.UNKNOWN:
            self.status = pycsp3.SAT

    def finish(self) -> None:
        if self._last is not None:
            root = self._last[0]
            self.bound = None if root.get("cost") is None else int(root.get("cost"))
            self.last_solution = Instantiation(*self._last, etree.tostring(root, pretty_print=True).decode().strip())
            for array in Variable.arrays:
                _gather(array)


def _value(variable: Any, word: str | None) -> Any:
    """As with ACE, a variable that is in no constraint has the value ANY."""
    return pycsp3.ANY if word is None else int(word) if isinstance(variable, VariableInteger) else word


def _gather(array: Any) -> Any:
    if array is None or isinstance(array, Variable):
        return None if array is None else array.value
    array.values = [_gather(each) for each in array]
    return array.values


def _joined(lines: Iterator[str], echo: bool) -> Iterator[str]:
    """With each instantiation on one line."""
    held = ""
    for line in lines:
        if echo:
            print(line, flush=True)
        if not line.startswith("v "):
            yield line
        elif (held := held + line[1:]).endswith("</instantiation>"):
            yield f"v{held}"
            held = ""


def _output(words: Sequence[str]) -> Generator[str, None, None]:
    """The lines that `portfolio solve` prints. Ctrl-C stops it, and it then prints what it has."""
    command = [sys.executable, "-P", "-m", "portfolio", "solve", *words]
    with (
        tempfile.TemporaryFile("w+") as errors,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=errors, text=True, process_group=0) as child,
    ):
        assert child.stdout is not None
        try:
            while line := _next_line(child, child.stdout):
                yield line.rstrip("\n")
            status = child.wait()
        finally:
            child.kill()
        errors.seek(0)
        message = errors.read()
    if status in (1, 2) or status < 0:
        cause = re.split("(?m)^[Ee]rror: ", message)[-1].strip() or f"the solver ended with status {status}"
        raise (UsageError if status == 2 else InputError)(cause)
    sys.stderr.write(message)


def _next_line(child: subprocess.Popen[str], output: IO[str]) -> str:
    try:
        return output.readline()
    except KeyboardInterrupt:
        child.send_signal(signal.SIGINT)
        return output.readline()
