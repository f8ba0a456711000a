// The run over time: the turns, and the objective and bound. Both charts have one time axis.
"use strict";

const OUTCOMES = { solved: "answer", refuted: "answer", optimal: "answer", improved: "better", refused: "dropped", measured: "measuring" };
const TURN_COLOURS = { measuring: "edge", searching: "open", better: "current", answer: "narrowed", dropped: "failure" };
const TURN_WORDS = { measuring: "measured features", searching: "searched", better: "found a better solution", answer: "settled it", dropped: "refused the problem" };
const STAGES = { first: "the first run", opening: "an opening probe", probe: "a probe", ranked: "by rank", guest: "a fixed share", spare: "a spare core" };
const KINDS = { library: "library, cannot be stepped", other: "own search, cannot be stepped" };

function timeTicks(span) {
  const step = roundStep(span / 6, 0);
  return Array.from({ length: Math.floor(span / step) + 1 }, (_, place) => place * step);
}

function placed(node, left, width) {
  node.style.left = `${100 * left}%`;
  if (width !== undefined) node.style.width = `${100 * width}%`;
  return node;
}

function showTurns({ arms = [], turns = [], seconds, course = [], settings }) {
  const span = Math.max(seconds || 0, 1e-6);
  const shade = (turn) => OUTCOMES[turn.outcome] ?? "searching";
  const mark = (turn) => {
    const stage = arms.length > 1 && STAGES[turn.stage];
    const title = `${turn.algorithm}${stage ? `, ${stage}` : ""}: ${TURN_WORDS[shade(turn)]}, ${duration(turn.end - turn.start)} from ${duration(turn.start)}`;
    const bar = placed(element("i", { title }), turn.start / span, (turn.end - turn.start) / span);
    bar.style.background = `var(--${TURN_COLOURS[shade(turn)]})`;
    return bar;
  };
  const lane = ({ algorithm, kind, seconds: had, turns: count }) => {
    const aside = settings ? KINDS[kind] : kind === "library" && kind;
    const name = element("div", { title: algorithm }, element("code", {}, algorithm), aside ? element("small", {}, aside) : "");
    const track = element("div", { className: "track" }, ...turns.filter((turn) => turn.algorithm === algorithm).map(mark));
    return element("div", { className: "lane" }, name, track, element("small", {}, `${duration(had)}${count > 1 ? `, ${whole(count)}×` : ""}`));
  };
  const ticks = timeTicks(span).map((time) => placed(element("small", {}, duration(time)), time / span));
  const axis = element("div", { className: "axis" }, element("div"), element("div", { className: "track" }, ...ticks));
  byId("turns").replaceChildren(...(arms.length ? [...arms.map(lane), axis] : [remark(settings ? "No turn has been taken yet." : "No turn was taken.")]));
  const seen = new Set(turns.map(shade));
  const shades = Object.keys(TURN_COLOURS).filter((name) => seen.has(name));
  byId("turns-key").replaceChildren(...shades.map((name) => swatch(`var(--${TURN_COLOURS[name]})`, TURN_WORDS[name])), arms.length ? "Gaps are set-up and choosing." : "");
  byId("course").replaceChildren(...course.map((note) => element("li", {}, note)));
}

function drawProgress({ goal }, { progress = [], seconds }) {
  const canvas = byId("progress");
  const last = progress.at(-1);
  const found = progress.filter((point) => point.objective !== null);
  byId("gap").replaceChildren(
    `to ${goal}${last?.bound.includes(" ") ? "; the first term is drawn" : ""}`,
    swatch("var(--current)", `best solution ${last?.objective ?? "none"}`),
    swatch("var(--narrowed)", `proven bound ${last?.bound ?? "none"}`),
  );
  tooltip(canvas, () => null);
  if (!last) return caption(canvas, "No solution or bound.");
  const { pen, width, height } = surface(canvas);
  const track = byId("turns").querySelector(".track").getBoundingClientRect();
  const left = track.left - canvas.getBoundingClientRect().left;
  // The bounds before the first solution are often so weak that they would flatten all else.
  const numbers = found.length ? found.flatMap((point) => [point.objective, point.bound]) : progress.map((point) => point.bound);
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...numbers.map(parseFloat)));
  const step = roundStep(Math.max((most - least) / 4, Math.abs(most) * 1e-12));
  const [low, high] = [step * Math.floor((least - (least === most)) / step), step * Math.ceil((most + (least === most)) / step)];
  const x = (time) => left + (track.width * time) / Math.max(seconds, 1e-6);
  const y = (value) => height - 8 - ((height - 16) * (parseFloat(value) - low)) / (high - low || 1);
  pen.textAlign = "right";
  for (let value = low; value <= high; value += step) gridLine(pen, left, track.width, y(value), whole(value));
  pen.lineWidth = 2;
  for (const [name, fill, points] of [["bound", "narrowed", progress], ["objective", "current", found]]) {
    pen.strokeStyle = pen.fillStyle = colour(fill);
    pen.beginPath();
    points.forEach((point, place) => {
      pen.lineTo(x(point.seconds), y(point[name]));
      pen.lineTo(x(points[place + 1]?.seconds ?? seconds), y(point[name]));
    });
    pen.stroke();
  }
  for (const point of found.filter((point, place) => point.objective !== found[place - 1]?.objective)) {
    disc(pen, x(point.seconds), y(point.objective), 3);
    pen.fill();
  }
  tooltip(canvas, (event) => {
    const point = event.offsetX <= Math.min(width, x(seconds)) && progress.findLast((each) => x(each.seconds) <= event.offsetX + 3);
    return point ? `From ${duration(point.seconds)}\n${point.objective ? `best ${point.objective}, by ${point.by}` : "no solution"}\nbound ${point.bound}` : null;
  });
}
