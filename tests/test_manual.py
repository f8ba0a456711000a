"""The manual's examples run, its links lead somewhere, its generated pages are current, and its lists whole."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import command_list
import family_list
import feature_list
import pytest

import portfolio

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
EXAMPLE = re.compile(r"^```(sh|python)\n(.*?)^```", re.MULTILINE | re.DOTALL)
# The example of extending.md is a file that its commands use, so it has a test of its own.
WITH_EXAMPLES = [page for page in PAGES if EXAMPLE.search(page.read_text()) and page.name != "extending.md"]


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path):
    """Blocks marked `sh` or `python` run in order, in one folder. Those marked `text` cannot run here."""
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


@pytest.mark.parametrize(
    ("name", "writer"), [("commands", command_list), ("generators", family_list), ("feature-list", feature_list)]
)
def test_a_generated_page_is_current(name, writer):
    assert (ROOT / f"docs/{name}.md").read_text() == writer.page() + "\n", "run `make docs`"


def test_every_option_says_what_it_means():
    assert re.findall(r"^\| `-.*\|  \|$", command_list.page(), re.MULTILINE) == []


def test_the_index_names_every_page():
    linked = set(re.findall(r"\]\((.*?)\)", (ROOT / "docs/README.md").read_text()))
    assert linked == {page.name for page in PAGES} - {"README.md"}


def names_under(heading):
    section = (ROOT / "docs/api.md").read_text().split(f"## `{heading}`\n")[1].split("\n## ")[0]
    return set(re.findall(r"`(\w+)[`(]", section))


def test_the_api_page_lists_the_public_surface():
    assert set(portfolio.__all__) - names_under("portfolio") == set()
    builders = {name for name in vars(portfolio.constraints) if not name.startswith("_")}
    assert builders - names_under("portfolio.constraints") == set()


def test_the_readme_shows_the_shipped_tree():
    shown = re.search(r"```text\n(choice:.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)[1]
    assert shown in str(portfolio.explain(ROOT / "data/samples/car.xml", model="tree-gac-pwc"))
