"""The package's metadata, and the product on a system that is not Linux."""

import os
import subprocess
import sys
import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[1]

# As `sitecustomize`, it also reaches the libraries' processes.
NOT_LINUX = """
import os, resource, select, sys, sysconfig

def hide(event, arguments):
    if event in ("open", "os.listdir", "os.scandir") and str(arguments[0]).startswith(("/proc", "/sys", "/dev/shm")):
        raise FileNotFoundError(arguments[0])

sysconfig.get_config_vars()
sys.addaudithook(hide)
sys.platform = "posix"
sys.modules["psutil"] = None  # It refuses a platform that it does not know, and joblib does without it.
for module, names in [
    (os, "sched_getaffinity sched_setaffinity pidfd_open memfd_create eventfd pipe2 splice waitid posix_fadvise"),
    (resource, "RUSAGE_THREAD prlimit"),
    (select, "epoll"),
]:
    for name in names.split():
        vars(module).pop(name, None)
"""
WORK = """
import importlib, os, pkgutil
import portfolio, portfolio.cli
from portfolio.constraints import all_different, maximize

assert not hasattr(os, "sched_getaffinity")
for package in portfolio.solvers, portfolio.cli:
    for module in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
        if ".libraries." not in module.name:
            importlib.import_module(module.name)
problem = portfolio.Problem(dict.fromkeys("xyz", range(5)), [all_different(list("xyz"))], objective=maximize({"x": 2}))
for algorithm, jobs in ("auto", 2), ("cp-sat", 1), ("sat", 1):
    result = portfolio.solve(problem, algorithm=algorithm, jobs=jobs, memory=2**31)
    assert (result.status, result.objective) == ("OPTIMAL", 8), result
assert portfolio.Configurator("data/samples/car.xml").count() == 130
assert portfolio.minimal("data/samples/car.xml", memory=2**31).complete
"""


def test_it_needs_nothing_that_only_linux_has(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(NOT_LINUX)
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    ended = subprocess.run([sys.executable, "-c", WORK], cwd=ROOT, env=environment, capture_output=True, text=True)
    assert ended.returncode == 0, ended.stderr


def test_the_citation_names_this_release():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text())
    assert citation["title"] == project["name"]
    for key in "version", "license", "authors":
        assert citation[key] == project[key]
