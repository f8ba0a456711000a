"""Train the shipped models from `data/runs/`, and write their cards to the manual."""

from pathlib import Path

import portfolio

ROOT = Path(__file__).parents[1]
RECIPES = {
    "search": ("search", {"keep": 6}),
    "gac-pwc": ("search", {"algorithms": ["ct", "pw-ct"]}),
    "minimal": ("minimal", {}),
}


def main():
    cards = ["# Model cards\n\n`make models` writes this page, and the models, from the runs in `data/runs/`.\n"]
    for name, (runs, options) in RECIPES.items():
        model = portfolio.train(ROOT / "data/runs" / runs, scored=True, **options)
        model.save(ROOT / f"models/shipped/{name}.json")
        cards.append(f"## `{name}`\n" + model.card().partition("\n")[2])
        print(cards[-1])
    (ROOT / "docs/model-cards.md").write_text("\n".join(cards), encoding="utf-8")


if __name__ == "__main__":
    main()
