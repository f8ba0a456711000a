// The canvases: the constraint graph and the counts per depth.
"use strict";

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
      swatch(colour("lilac"), "selected cluster"),
      element("span", {}, count > this.count ? "▪ constraint" : "", sampled ? " (a sample of the lines)" : ""),
    );
  }

  mark(variables) {
    this.marked = variables;
    this.draw(this.sizes, this.current, this.blamed);
  }

  draw(sizes, current, blamed) {
    const { pen, width, height } = surface(this.canvas);
    const { xs, ys, radius } = this;
    Object.assign(this, { sizes, current, blamed });
    pen.drawImage(this.backdrop, 0, 0, width, height);
    pen.fillStyle = colour("lilac");
    for (const variable of this.marked ?? []) {
      disc(pen, xs[variable], ys[variable], radius + 5);
      pen.fill();
    }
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

function drawProfile(name, fill, { profile, event, arms }, before) {
  const canvas = byId(name);
  const unseen = arms?.some((arm) => arm.kind in KINDS);
  tooltip(canvas, () => null);
  if (!isCounted(profile)) return caption(canvas, unseen ? "Only a tree search is counted by depth." : "Nothing has been counted.");
  const depth = event?.depth;
  const earlier = isCounted(before) && before.width === profile.width ? before[name] : [];
  const { pen, width, height } = surface(canvas);
  const counts = profile[name];
  const [left, top, bottom] = [38, 8, height - 20];
  const slots = Math.max(8, counts.length, earlier.length);
  const slot = (width - left - 8) / slots;
  const most = largest([...counts, ...earlier], 1);
  const step = roundStep(most / 4);
  const ceiling = step * Math.ceil(most / step);
  const y = (count) => bottom - ((bottom - top) * count) / ceiling;
  const x = (at) => left + ((at + 0.5) / profile.width) * slot;
  pen.textAlign = "right";
  for (let count = 0; count <= ceiling; count += step) gridLine(pen, left, width - left - 8, y(count), brief(count));
  pen.textAlign = "center";
  const depths = slots * profile.width;
  for (let at = 0; at < depths; at += roundStep(depths / 8)) pen.fillText(brief(at), x(at), bottom + 16);
  pen.fillStyle = colour(fill);
  counts.forEach((count, bar) => {
    const tall = count ? Math.max(1, bottom - y(count)) : 0;
    pen.fillRect(left + (bar + 0.12) * slot, bottom - tall, slot * 0.76, tall);
  });
  pen.strokeStyle = colour("ink");
  pen.beginPath();
  earlier.forEach((count, bar) => [bar, bar + 1].forEach((edge) => pen.lineTo(left + edge * slot, y(count))));
  pen.stroke();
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
