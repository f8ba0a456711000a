"""The page's files, and the same page as one file that needs no server."""

from __future__ import annotations

import json
from importlib.resources import files

from .overview import Data

SCRIPTS = ("drawing.js", "layout.js", "pictures.js", "panels.js", "controls.js", "main.js")
ASSETS = {"index.html": "text/html", "style.css": "text/css", **dict.fromkeys(SCRIPTS, "text/javascript")}


def static_page(overview: Data, frame: Data) -> str:
    texts = {name: (files(__package__) / "assets" / name).read_text(encoding="utf-8") for name in ASSETS}
    page = texts["index.html"]
    page = page.replace('<link rel="stylesheet" href="style.css">', f"<style>\n{texts['style.css']}</style>")
    for name in SCRIPTS:
        page = page.replace(f'<script src="{name}"></script>', f"<script>\n{texts[name]}</script>")
    # Without "<", no name can end the element.
    data = json.dumps({"overview": overview, "frame": frame}, separators=(",", ":")).replace("<", "\\u003c")
    return page.replace("<!-- saved -->", f'<script id="saved" type="application/json">{data}</script>')
