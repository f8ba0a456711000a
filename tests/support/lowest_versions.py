"""Print the requirements of the package and its tests, each pinned to its lower bound."""

import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]
    for requirement in [*project["dependencies"], *project["optional-dependencies"]["test"]]:
        versions, semicolon, marker = requirement.partition(";")
        print(versions.replace(">=", "==") + semicolon + marker)
