"""Timing whole processes, and the commands of the solvers."""

import importlib.util
import os
import shlex
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

PEERS = ("ace", "choco", "cosoco", "cp-sat", "cpmpy")


class Ended(NamedTuple):
    seconds: float
    megabytes: float
    output: bytes | None
    """None at the time limit."""


# A child's peak memory starts from its parent's size, so a small launcher stands between and reports it.
LAUNCHER = """
import os, sys, time
started = time.perf_counter()
usage = os.wait4(os.posix_spawnp(sys.argv[2], sys.argv[2:], os.environ), 0)[2]
os.write(int(sys.argv[1]), f"{time.perf_counter() - started} {usage.ru_maxrss / 1024}".encode())
"""


def timed(command, limit):
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as report:
        process = subprocess.Popen(
            [sys.executable, "-S", "-c", LAUNCHER, str(report.fileno()), *map(str, command)],
            stdout=output,
            stderr=subprocess.DEVNULL,
            pass_fds=[report.fileno()],
            start_new_session=True,
        )
        try:
            process.wait(limit)
        except subprocess.TimeoutExpired:
            return Ended(limit, 0.0, None)
        finally:
            if process.returncode is None:
                os.killpg(process.pid, signal.SIGKILL)
                process.wait()
        output.seek(0)
        report.seek(0)
        return Ended(*map(float, report.read().split()), output.read())


def _installed(package, pattern):
    found = importlib.util.find_spec(package)
    if found is None:
        sys.exit(f"{package} is missing. The peers come with the [bench] extra; ACE, Choco and the checker need Java.")
    return next(Path(found.submodule_search_locations[0]).rglob(pattern))


def jar(pattern):
    return _installed("pycsp3", pattern)


def command(solver, task, file):
    """A peer, a spec of ours, or `portfolio` with arguments quoted as in a shell: `portfolio -a 'rstar(m=3)'`.

    The path of another installation's command may stand for `portfolio`. `cpmpy` is CP-SAT behind CPMpy's XCSP3 tool,
    and `cp-sat` the same behind the translation in this folder.
    """
    name, *arguments = shlex.split(solver)
    match name:
        case "ace":
            return ["java", "-jar", jar("ACE*.jar"), file]
        case "choco":
            return ["java", "-cp", jar("choco*.jar"), "org.chocosolver.parser.xcsp.ChocoXCSP", file, "-f", "-p", "1"]
        case "cosoco":
            return [_installed("cosoco_bin", "cosoco"), file, "-model=2"]
        case "cpmpy":
            return [sys.executable, _installed("cpmpy", "xcsp3_cpmpy.py"), file, "--cores", "1", "--intermediate"]
        case "cp-sat":
            return [sys.executable, Path(__file__).with_name("cp_sat.py"), task, file]
        case "portfolio":
            program = [sys.executable, "-m", "portfolio"]
        case _ if Path(name).name == "portfolio":
            program = [name]
        case _:
            program, arguments = [sys.executable, "-m", "portfolio"], ["--algorithm", solver]
    return [*program, task, file, *arguments, *(["--json"] if task == "minimal" else [])]
