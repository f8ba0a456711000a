"""Print the manual's list of features."""

from portfolio.features.meanings import BY_GROUP
from portfolio.models import DISSERTATION_FEATURES


def page() -> str:
    lines = [
        "# List of features",
        "",
        "`make docs` writes this page. [Features](features.md) says how they are measured.",
    ]
    for group, meanings in BY_GROUP.items():
        lines += ["", f"## `{group}`", "", "| feature | meaning |", "|---|---|"]
        lines += [f"| `{name}`{' †' * (name in DISSERTATION_FEATURES)} | {words} |" for name, words in meanings.items()]
    return "\n".join(lines)


if __name__ == "__main__":
    print(page())
