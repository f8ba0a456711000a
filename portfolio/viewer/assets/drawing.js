// Small helpers for the canvases.
"use strict";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
const largest = (numbers, least = 0) => numbers.reduce((a, b) => Math.max(a, b), least);

function swatch(fill, text) {
  const dot = element("i");
  dot.style.background = fill;
  return element("span", {}, dot, text);
}

// Clears a canvas at the screen's resolution, to be drawn on in CSS pixels.
function surface(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  canvas.width = Math.max(1, width * devicePixelRatio);
  canvas.height = Math.max(1, height * devicePixelRatio);
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.font = "11px system-ui, sans-serif";
  pen.textAlign = "center";
  return { pen, width, height };
}

function caption(canvas, text) {
  const { pen, width, height } = surface(canvas);
  pen.fillStyle = colour("quiet");
  pen.fillText(text, width / 2, height / 2);
}

function disc(pen, x, y, radius) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
}

// The first `count` points are searched. Returns -1 if none is near the mouse.
function nearest(xs, ys, count, event) {
  let best = -1;
  let least = 16;
  for (let point = 0; point < count; point++) {
    const distance = Math.hypot(xs[point] - event.offsetX, ys[point] - event.offsetY);
    if (distance < least) [best, least] = [point, distance];
  }
  return best;
}

function tooltip(canvas, describe) {
  const tip = byId("tip");
  canvas.onmouseleave = () => (tip.hidden = true);
  canvas.onmousemove = (event) => {
    tip.textContent = describe(event) ?? "";
    tip.hidden = !tip.textContent;
    tip.style.left = `${Math.min(event.clientX + 12, innerWidth - tip.offsetWidth - 8)}px`;
    tip.style.top = `${event.clientY + 14}px`;
  };
}
