// Where to put the nodes of the two graphs. Both layouts are deterministic.
"use strict";

const MOST_LINKS = 40000;

// A constraint is a line, a clique of lines, or a hub of its own where a clique would be too large or hide too much.
function constraintGraph(variableCount, scopes) {
  const links = [];
  const seen = new Set();
  let count = variableCount;
  for (const scope of scopes) {
    if (scope.length > (scopes.length <= 200 ? 2 : 5)) {
      for (const variable of scope) links.push([variable, count]);
      count++;
      continue;
    }
    for (const one of scope) {
      for (const other of scope) {
        if (one < other && !seen.has(one * variableCount + other)) {
          seen.add(one * variableCount + other);
          links.push([one, other]);
        }
      }
    }
  }
  return { count, links };
}

function distancesFrom(source, neighbours) {
  const distances = new Float32Array(neighbours.length).fill(-1);
  const queue = [source];
  distances[source] = 0;
  for (const node of queue) {
    for (const other of neighbours[node]) {
      if (distances[other] < 0) {
        distances[other] = distances[node] + 1;
        queue.push(other);
      }
    }
  }
  const apart = distances[queue.at(-1)] / 2 + 2;
  return distances.map((distance) => (distance < 0 ? apart : distance));
}

// Stress layout by stochastic descent. A large graph keeps its distances to a few pivots only.
function graphLayout({ count, links }) {
  let seed = 1;
  const random = () => (seed = (seed * 48271) % 2147483647) / 2147483647;
  const neighbours = Array.from({ length: count }, () => []);
  for (const [one, other] of links) {
    neighbours[one].push(other);
    neighbours[other].push(one);
  }
  const pivotCount = Math.min(count, Math.max(8, Math.floor(300000 / count)));
  const exact = pivotCount === count;
  const pivots = Array.from({ length: pivotCount }, (_, place) => Math.floor((place * count) / pivotCount));
  const distances = pivots.map((pivot) => distancesFrom(pivot, neighbours));
  const diameter = largest(distances.map((row) => largest(row)), 1);
  const xs = Float64Array.from(neighbours, random);
  const ys = Float64Array.from(neighbours, random);

  function pull(node, anchor, wanted, strength, mutual) {
    const dx = xs[node] - xs[anchor];
    const dy = ys[node] - ys[anchor];
    const length = Math.sqrt(dx * dx + dy * dy) || 1e-6;
    const move = (Math.min(1, strength) * (length - wanted)) / length / (mutual ? 2 : 1);
    xs[node] -= move * dx;
    ys[node] -= move * dy;
    if (mutual) {
      xs[anchor] += move * dx;
      ys[anchor] += move * dy;
    }
  }

  const isPivot = new Uint8Array(count);
  for (const pivot of pivots) isPivot[pivot] = 1;
  const rounds = 30;
  for (let round = 0; round < rounds; round++) {
    const rate = diameter ** 2 * (0.03 / diameter ** 2) ** (round / (rounds - 1));
    for (let turn = 0; turn < pivotCount; turn++) {
      const place = Math.floor(random() * pivotCount);
      for (let node = 0; node < count; node++) {
        const wanted = distances[place][node];
        if (wanted) pull(node, pivots[place], wanted, (rate * count) / pivotCount / wanted ** 2, isPivot[node]);
      }
    }
    if (!exact) for (const [one, other] of links) pull(one, other, 1, Math.min(0.3, rate), true);
  }
  return alongTheLongAxis(xs, ys);
}

function alongTheLongAxis(xs, ys) {
  const mean = (numbers) => numbers.reduce((a, b) => a + b, 0) / numbers.length;
  const [x, y] = [mean(xs), mean(ys)];
  const spread = mean(xs.map((_, n) => (xs[n] - x) ** 2 - (ys[n] - y) ** 2));
  const angle = Math.atan2(2 * mean(xs.map((_, n) => (xs[n] - x) * (ys[n] - y))), spread) / 2;
  const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
  return { xs: xs.map((_, n) => cos * xs[n] + sin * ys[n]), ys: xs.map((_, n) => cos * ys[n] - sin * xs[n]) };
}

// Clusters come in preorder. The leaves are evenly spaced, and a parent is above the middle of its children.
function treeLayout({ parent }) {
  const xs = new Float64Array(parent.length);
  const first = new Float64Array(parent.length).fill(NaN);
  const last = first.slice();
  let leaves = 0;
  for (let node = parent.length - 1; node >= 0; node--) {
    xs[node] = Number.isNaN(last[node]) ? -leaves++ : (first[node] + last[node]) / 2;
    if (!node) break;
    if (Number.isNaN(last[parent[node]])) last[parent[node]] = xs[node];
    first[parent[node]] = xs[node];
  }
  return xs;
}

function fitted(numbers, length, margin) {
  const low = numbers.reduce((a, b) => Math.min(a, b), Infinity);
  const span = largest(numbers, -Infinity) - low;
  return numbers.map((number) => margin + (length - 2 * margin) * (span > 1e-9 ? (number - low) / span : 0.5));
}
