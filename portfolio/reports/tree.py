"""A model's tree as SVG, growing from left to right so that long names have room."""

import math
from collections.abc import Sequence
from html import escape

from portfolio.models import Leaf, Split

_COLOURS = tuple([f"var(--{name})" for name in ("open", "sand", "lilac", "rose", "leaf", "wash", "rule")])
_ROW, _BOX, _LINK, _CHARACTER = 36, 26, 46, 7.3


def draw_tree(root: Split | Leaf, algorithms: Sequence[str]) -> str:
    shapes: list[str] = []
    leaves, width = 0, 0.0

    def place(node: Split | Leaf, left: float) -> float:
        """Draw a subtree, and return the height of its root."""
        nonlocal leaves, width
        label = node.algorithm if isinstance(node, Leaf) else _question(node)
        right = left + len(label) * _CHARACTER + 16
        width = max(width, right)
        if isinstance(node, Leaf):
            middle, fill = (leaves + 0.5) * _ROW, _COLOURS[algorithms.index(node.algorithm) % len(_COLOURS)]
            leaves += 1
        else:
            yes, no = place(node.left, right + _LINK), place(node.right, right + _LINK)
            middle, fill = (yes + no) / 2, "var(--card)"
            for answer, end, starred in ("yes", yes, node.missing_left), ("no", no, not node.missing_left):
                shapes.append(f'<path d="M{right:.0f} {middle:.0f}h8V{end:.0f}h{_LINK - 8}"/>')
                shapes.append(
                    f'<text class="answer" x="{right + 13:.0f}" y="{end - 4:.0f}">{answer}{"*" * starred}</text>'
                )
        shapes.append(
            f'<rect x="{left:.0f}" y="{middle - _BOX / 2:.0f}" width="{right - left:.0f}" height="{_BOX}" rx="5" '
            f'fill="{fill}"/><text x="{left + 8:.0f}" y="{middle + 4:.0f}">{escape(label)}</text>'
        )
        return middle

    place(root, 1)
    size = (
        f'width="{width + 2:.0f}" viewBox="0 0 {width + 2:.0f} {leaves * _ROW}" style="min-width:{0.7 * width:.0f}px"'
    )
    return f'<svg class="tree" role="img" aria-label="Decision tree" {size}>{"".join(shapes)}</svg>'


def _question(split: Split) -> str:
    if math.isinf(split.threshold):
        return f"{split.feature} {'known' if split.threshold > 0 else 'missing'}"
    return f"{split.feature} ≤ {split.threshold:.4g}"
