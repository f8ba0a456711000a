"""The page as one file that needs no server."""

from __future__ import annotations

import json

from ..web.files import page_files
from .overview import Data


def static_page(overview: Data, frame: Data) -> str:
    texts = page_files(__package__)
    page = texts["index.html"]
    for name, text in texts.items():
        page = page.replace(f'<link rel="stylesheet" href="{name}">', f"<style>\n{text}</style>")
        page = page.replace(f'<script src="{name}"></script>', f"<script>\n{text}</script>")
    # Without "<", no name can end the element.
    data = json.dumps({"overview": overview, "frame": frame}, separators=(",", ":")).replace("<", "\\u003c")
    return page.replace("<!-- saved -->", f'<script id="saved" type="application/json">{data}</script>')
