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


def jar(pattern):
    package = importlib.util.find_spec("pycsp3")
    if package is None:
        sys.exit("The peers come with the [bench] extra, and need Java.")
    return next(Path(package.submodule_search_locations[0]).rglob(pattern))


def command(solver, task, file):
    """`portfolio` may be followed by its own arguments, quoted as in a shell: `portfolio -a 'rstar(m=3)'`."""
    name, *arguments = shlex.split(solver)
    match name:
        case "ace":
            return ["java", "-jar", jar("ACE*.jar"), file]
        case "choco":
            return ["java", "-cp", jar("choco*.jar"), "org.chocosolver.parser.xcsp.ChocoXCSP", file, "-f", "-p", "1"]
        case "cp-sat":
            return [sys.executable, Path(__file__).with_name("cp_sat.py"), task, file]
    return [sys.executable, "-m", "portfolio", task, file, *arguments, *(["--json"] if task == "minimal" else [])]
