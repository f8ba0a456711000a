// Small helpers for the panels and canvases.
"use strict";

const colour = (name) => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`);
const brief = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 }).format;
const largest = (numbers, least = 0) => numbers.reduce((a, b) => Math.max(a, b), least);
const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const remark = (text) => element("p", { className: "quiet" }, text);
const tableRow = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));

function duration(seconds) {
  if (seconds >= 100) return `${whole(Math.round(seconds))} s`;
  return seconds && seconds < 0.1 ? `${+(1000 * seconds).toPrecision(2)} ms` : `${+seconds.toPrecision(3)} s`;
}

// A round number for an axis: 1, 2 or 5 times a power of ten, and at least `least` and `floor`.
function roundStep(least, floor = 1) {
  const power = 10 ** Math.floor(Math.log10(Math.max(floor, least)));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function gridLine(pen, left, length, y, label) {
  pen.fillStyle = colour("rule");
  pen.fillRect(left, Math.round(y), length, 1);
  pen.fillStyle = colour("quiet");
  pen.fillText(label, left - 6, y + 4);
}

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
