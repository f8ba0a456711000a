"""The manual's examples run, its links lead somewhere, and its page of algorithms is the registry's."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import feature_list
import pytest
from click.testing import CliRunner

from portfolio.cli import portfolio as cli

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# The example of extending.md is a file that its commands use, so it has a test of its own.
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search(page.read_text()) and page.name != "extending.md"]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    """Blocks marked `sh` or `python` run in order, in one folder. Those marked `text` need something from outside."""
    shutil.copytree(ROOT / "data/samples", tmp_path / "data/samples")
    if page.name == "minizinc.md" and not shutil.which("minizinc"):
        pytest.skip("MiniZinc is not installed")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    environment["XDG_CACHE_HOME"] = str(tmp_path / "cache")
    for language, code in EXAMPLE.findall(page.read_text()):
        (tmp_path / "example.py").write_text(code)  # PyCSP3 reads a model's source.
        command = ["bash", "-eo", "pipefail", "-c", code] if language == "sh" else [sys.executable, "example.py"]
        ended = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert ended.returncode == 0, f"{code}\n{ended.stderr}"


def test_links_lead_somewhere():
    broken = []
    for page in PAGES:
        for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
            path = page.parent / target if target else page
            headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor and path.exists() else []
            anchors = [re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings]
            if not path.exists() or (anchor and anchor not in anchors):
                broken.append((page.name, target, anchor))
    assert broken == []


def test_the_algorithms_page_is_current():
    printed = subprocess.run([sys.executable, "-m", "portfolio", "algorithms", "--markdown"], capture_output=True)
    assert (ROOT / "docs/algorithms.md").read_bytes() == printed.stdout, "run `make docs`"


def test_the_command_line_page_names_every_command():
    commands = re.findall(r"^  (\w+)  ", CliRunner().invoke(cli, ["--help"]).stdout.split("Commands:")[1], re.MULTILINE)
    page = (ROOT / "docs/command-line.md").read_text()
    assert len(commands) > 10
    assert [command for command in commands if f"`{command}" not in page] == []


def test_the_list_of_features_is_current():
    assert (ROOT / "docs/feature-list.md").read_text() == feature_list.page() + "\n", "run `make docs`"
