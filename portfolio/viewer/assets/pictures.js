// The canvases: the constraint graph, the tree decomposition and the counts per depth.
"use strict";

const PALETTE = ["#2c8a8f", "#e09f3e", "#7b6fb0", "#c8553d", "#6a994e", "#4a7fb5"];

class GraphPicture {
  constructor({ variables, constraints }) {
    Object.assign(this, { variables, constraints, canvas: byId("graph"), count: variables.names.length });
    this.graph = constraintGraph(this.count, constraints.scopes);
    this.layout = graphLayout(this.graph);
    this.backdrop = element("canvas");
    tooltip(this.canvas, (event) => {
      const variable = this.at(event);
      if (variable < 0) return null;
      return `${variables.names[variable]}: ${whole(this.sizes[variable])} of ${plural(variables.sizes[variable], "value")}`;
    });
  }

  at(event) {
    return nearest(this.xs, this.ys, this.count, event);
  }

  // The lines never change, so they are drawn once for each size of the window.
  resize() {
    const { pen, width, height } = surface(this.backdrop, this.canvas.clientWidth, this.canvas.clientHeight);
    const { links, count } = this.graph;
    this.labelled = this.count <= 30;
    this.xs = fitted(this.layout.xs, width, this.labelled ? 34 : 10);
    this.ys = fitted(this.layout.ys, height, this.labelled ? 24 : 10);
    this.radius = Math.max(1.3, Math.min(7, 45 / Math.sqrt(this.count)));
    const stride = Math.ceil(links.length / MOST_LINKS);
    pen.strokeStyle = pen.fillStyle = colour("edge");
    pen.globalAlpha = Math.max(0.04, Math.min(0.55, 6 / Math.sqrt(links.length)));
    for (let link = 0; link < links.length; link += stride) {
      const [one, other] = links[link];
      pen.beginPath();
      pen.moveTo(this.xs[one], this.ys[one]);
      pen.lineTo(this.xs[other], this.ys[other]);
      pen.stroke();
    }
    pen.globalAlpha = 0.7;
    const side = this.radius * 0.9;
    for (let hub = this.count; hub < count; hub++) pen.fillRect(this.xs[hub] - side / 2, this.ys[hub] - side / 2, side, side);
    const sampled = stride > 1 || this.constraints.count > this.constraints.scopes.length;
    byId("graph-key").replaceChildren(
      ...["open", "narrowed", "fixed", "current", "failure"].map((name) => swatch(colour(name), name)),
      element("span", {}, count > this.count ? "▪ constraint" : "", sampled ? " (a sample of the lines)" : ""),
    );
  }

  draw(sizes, current, blamed) {
    const { pen, width, height } = surface(this.canvas);
    const { xs, ys, radius } = this;
    this.sizes = sizes;
    pen.drawImage(this.backdrop, 0, 0, width, height);
    const fills = ["open", "narrowed", "fixed"].map(colour);
    for (let variable = 0; variable < this.count; variable++) {
      pen.fillStyle = fills[sizes[variable] === 1 ? 2 : Number(sizes[variable] < this.variables.sizes[variable])];
      disc(pen, xs[variable], ys[variable], radius);
      pen.fill();
    }
    pen.lineWidth = 2;
    for (const [name, ringed] of [["failure", this.constraints.scopes[blamed] ?? []], ["current", current < 0 ? [] : [current]]]) {
      pen.strokeStyle = colour(name);
      for (const variable of ringed) {
        disc(pen, xs[variable], ys[variable], radius + 3);
        pen.stroke();
      }
    }
    if (!this.labelled) return;
    Object.assign(pen, { fillStyle: colour("ink"), strokeStyle: colour("card"), lineWidth: 3, lineJoin: "round" });
    this.variables.names.forEach((name, variable) => {
      const label = name.length > 14 ? `${name.slice(0, 13)}…` : name;
      pen.strokeText(label, xs[variable], ys[variable] - radius - 6);
      pen.fillText(label, xs[variable], ys[variable] - radius - 6);
    });
  }
}

function drawTree({ tree, variables }) {
  const canvas = byId("tree");
  if (!tree) return caption(canvas, variables.names.length ? "The decomposition would take too long." : "Nothing to show.");
  const { pen, width, height } = surface(canvas);
  const layout = treeLayout(tree);
  const widest = largest(tree.sizes, 1);
  const room = Math.max(4, Math.min(15, width / layout.leaves / 2, height / (largest(tree.depth) + 1) / 1.5));
  const xs = fitted(layout.xs, width, Math.max(room + 4, width / (layout.leaves + 2)));
  const ys = fitted(layout.ys, height, Math.max(room + 4, height / (largest(tree.depth) + 4)));
  const chosen = [...new Set(tree.choices)].filter(Boolean).sort();
  const plain = colour("edge");
  const fill = (choice) => (choice ? PALETTE[chosen.indexOf(choice) % PALETTE.length] : plain);
  pen.strokeStyle = plain;
  pen.globalAlpha = tree.parent.length > 200 ? 0.25 : 0.55;
  pen.beginPath();
  tree.parent.forEach((parent, node) => {
    if (parent < 0) return;
    const middle = (ys[parent] + ys[node]) / 2;
    pen.moveTo(xs[parent], ys[parent]);
    pen.bezierCurveTo(xs[parent], middle, xs[node], middle, xs[node], ys[node]);
  });
  pen.stroke();
  pen.globalAlpha = 1;
  const card = colour("card");
  const smallestLast = [...tree.sizes.keys()].sort((a, b) => tree.sizes[b] - tree.sizes[a]);
  for (const node of smallestLast) {
    const radius = Math.max(1.3, room * Math.sqrt(tree.sizes[node] / widest));
    pen.fillStyle = fill(tree.choices[node]);
    disc(pen, xs[node], ys[node], radius);
    pen.fill();
    pen.fillStyle = card;
    if (room >= 11 && radius >= 7) pen.fillText(tree.sizes[node], xs[node], ys[node] + 4);
  }
  const key = (choice, text) => swatch(fill(choice), `${text} (${whole(tree.choices.filter((each) => each === choice).length)})`);
  byId("tree-size").textContent = `${plural(tree.parent.length, "cluster")}, width ${whole(widest - 1)}`;
  byId("tree-key").replaceChildren(
    element("span", {}, "Chosen to make it minimal:"),
    ...chosen.map((choice) => key(choice, choice)),
    tree.choices.includes(null) ? key(null, tree.complete ? "nothing to choose" : "no choice, or not reached in time") : "",
  );
  tooltip(canvas, (event) => {
    const node = nearest(xs, ys, xs.length, event);
    if (node < 0) return null;
    const names = tree.variables[node].map((variable) => variables.names[variable]).join(", ");
    return `Cluster ${node}: ${tree.choices[node] ?? "no choice"}
      ${plural(tree.sizes[node], "variable")}, ${whole(tree.separators[node])} shared with its parent
      ${names}${tree.sizes[node] > tree.variables[node].length ? ", …" : ""}`;
  });
}

// A round number for an axis: 1, 2 or 5 times a power of ten, and at least `least`.
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(Math.max(1, least)));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= least);
}

function drawProfile(name, fill, profile, depth) {
  const canvas = byId(name);
  if (!profile) return caption(canvas, "Nothing has been counted by depth.");
  const { pen, width, height } = surface(canvas);
  const counts = profile[name];
  const [left, top, bottom] = [38, 8, height - 20];
  const slots = Math.max(8, counts.length);
  const slot = (width - left - 8) / slots;
  const step = roundStep(largest(counts, 1) / 4);
  const ceiling = step * Math.ceil(largest(counts, 1) / step);
  const y = (count) => bottom - ((bottom - top) * count) / ceiling;
  const x = (at) => left + ((at + 0.5) / profile.width) * slot;
  pen.textAlign = "right";
  for (let count = 0; count <= ceiling; count += step) {
    pen.fillStyle = colour("rule");
    pen.fillRect(left, Math.round(y(count)), width - left - 8, 1);
    pen.fillStyle = colour("quiet");
    pen.fillText(brief(count), left - 6, y(count) + 4);
  }
  pen.textAlign = "center";
  const depths = slots * profile.width;
  for (let at = 0; at < depths; at += roundStep(depths / 8)) pen.fillText(brief(at), x(at), bottom + 16);
  pen.fillStyle = colour(fill);
  counts.forEach((count, bar) => {
    const tall = count ? Math.max(1, bottom - y(count)) : 0;
    pen.fillRect(left + (bar + 0.12) * slot, bottom - tall, slot * 0.76, tall);
  });
  pen.fillStyle = colour("current");
  if (depth !== undefined) pen.fillRect(x(depth) - Math.max(2, slot * 0.38), bottom + 2, Math.max(4, slot * 0.76), 3);
  tooltip(canvas, (event) => {
    const bar = Math.floor((event.offsetX - left) / slot);
    if (!(bar in counts)) return null;
    const first = bar * profile.width;
    return `Depth ${first}${profile.width > 1 ? ` to ${first + profile.width - 1}` : ""}
      ${plural(profile.assignments[bar], "assignment")}, ${plural(profile.backtracks[bar], "backtrack")}
      ${plural(profile.calls[bar], "consistency call")}`;
  });
}
