"""What all pages are held to."""

import contextlib
import http.client
import signal
import subprocess
import sys
from urllib.parse import urlsplit

# Contrast as WCAG 2 defines it. A canvas does the blending of translucent backgrounds.
FAINT_TEXTS = """() => {
  const pen = new OffscreenCanvas(1, 1).getContext("2d", { willReadFrequently: true });
  const luminance = (fill) => {
    pen.fillStyle = fill;
    pen.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((part) => part / 255)
      .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const hasText = (node) => node.value || [...node.childNodes].some((child) => child.data?.trim());
  return [...document.body.querySelectorAll("*")].filter((node) => hasText(node) && node.checkVisibility())
    .filter((node) => {
      const styles = [];
      for (let each = node; each; each = each.parentElement) styles.unshift(getComputedStyle(each));
      const drawn = node instanceof SVGElement;
      const box = drawn && node.previousElementSibling?.tagName === "rect" ? [node.previousElementSibling] : [];
      const layers = [...styles.map((style) => style.backgroundColor), ...box.map((box) => getComputedStyle(box).fill)];
      const behind = layers.map(luminance).at(-1);
      const ink = luminance(styles.at(-1)[drawn ? "fill" : "color"]);
      return Math.max(ink / behind, behind / ink) < 4.5 || styles.some((style) => style.opacity < 1);
    }).map((node) => node.outerHTML.slice(0, 100));
}"""


@contextlib.contextmanager
def serving(*words):
    words = [sys.executable, "-m", "portfolio", *map(str, words), "--quiet"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as server:
        try:
            yield server.stdout.readline().strip()
        finally:
            server.send_signal(signal.SIGINT)
        assert server.wait() == 130


def faint_texts(page):
    """Those with a contrast below 4.5 to 1, in either colour scheme."""
    found = []
    for scheme in "dark", "light":
        page.emulate_media(color_scheme=scheme)
        found += page.evaluate(FAINT_TEXTS)
    return found


def status_of(address, path, body=None, **headers):
    with contextlib.closing(http.client.HTTPConnection(urlsplit(address).netloc)) as connection:
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request("POST" if body else "GET", path, body, {"Content-Type": "application/json", **headers})
        return connection.getresponse().status


def check_guards(address, requests):
    """`requests` gives each path a good body, or None for a GET."""
    assert urlsplit(address).hostname == "127.0.0.1"
    port = urlsplit(address).port
    for path, body in requests.items():
        assert status_of(address, path, body, Origin=address.rstrip("/")) == 200
        assert status_of(address, path, body, Host=f"localhost:{port}") == 200
        assert status_of(address, path, body, Host=f"other.invalid:{port}") == 403
        assert status_of(address, path, body, Sec_Fetch_Site="cross-site") == 403
        for origin in "http://other.invalid", "null", "http://127.0.0.1":
            assert status_of(address, path, body, Origin=origin) == 403
        if body:
            assert status_of(address, path, body, Content_Type="text/plain") == 415
