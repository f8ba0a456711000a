// The tree decomposition: a drawing to zoom into and a list, in either of which a cluster can be selected.
"use strict";

const CLUSTER_COLOURS = ["open", "sand", "lilac", "rose", "leaf"];
const MOST_DRAWN = 1000;
const [ACROSS, DOWN, LOWER, LEAST_LEGIBLE] = [20, 58, 23, 0.8];
const WHY = { semijoins: "since it is acyclic" };

function shape(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

class Clusters {
  constructor({ tree, variables, has_network: hasNetwork }, mark) {
    if (!tree?.parent.length) {
      byId("zoom").hidden = true;
      byId("clusters").replaceWith(remark(hasNetwork && !tree ? "The decomposition would take too long." : "Nothing to show."));
      return;
    }
    const chosen = [...new Set(tree.choices)].filter(Boolean).sort();
    Object.assign(this, { tree, mark, chosen, names: variables.names, layout: treeLayout(tree) });
    this.none = tree.complete ? "nothing to choose" : "none, or not reached in time";
    const key = (choice) => swatch(this.fill(choice), `${choice ?? this.none} (${whole(tree.choices.filter((each) => each === choice).length)})`);
    byId("tree-size").textContent = `${plural(tree.parent.length, "cluster")}, width ${whole(largest(tree.sizes, 1) - 1)}`;
    byId("tree-key").append(element("span", {}, "Chosen to make it minimal:"), ...chosen.map(key), tree.choices.includes(null) ? key(null) : "");
    byId("cluster").append(element("span", { className: "quiet" }, "Select a cluster to see its variables, here and in the constraint graph."));
    byId("zoom-in").onclick = () => this.zoom(this.scale * 1.4);
    byId("zoom-out").onclick = () => this.zoom(this.scale / 1.4);
    byId("zoom-fit").onclick = () => this.zoom(this.fitting());
    this.list(ROWS_AT_REST);
    this.draw(0);
    this.reveal(0);
  }

  fill(choice) {
    return `var(--${choice ? CLUSTER_COLOURS[this.chosen.indexOf(choice) % CLUSTER_COLOURS.length] : "page"})`;
  }

  list(most) {
    const { tree } = this;
    const line = (node) => {
      const texts = [tree.sizes[node], tree.separators[node], tree.tables[node] ?? "", tree.choices[node] ?? "–"];
      const number = element("button", { ariaLabel: `Cluster ${node}` }, node);
      return Object.assign(tableRow("td", [number, ...texts]), { id: `cluster-${node}`, onclick: () => this.select(node) });
    };
    const rows = someRows([...tree.parent.keys()], most, line, () => this.list(Infinity));
    const [more, table] = [rows.pop(), element("table")];
    fill(table, [tableRow("th", ["cluster", "variables", "shared", "tables", "algorithm"]), ...rows]);
    byId("cluster-list").replaceChildren(table, more);
  }

  // A very large tree is drawn in parts, each a stretch of its preorder.
  draw(part) {
    const { tree, layout } = this;
    const nodes = [...tree.parent.keys()].slice(part * MOST_DRAWN, (part + 1) * MOST_DRAWN);
    // Neighbours in a row stand alternately higher and lower, so that a wide row takes half the room.
    const across = Math.max(ACROSS, Math.min(4 * ACROSS, (byId("tree").offsetWidth - 60) / (1 - layout.reduce((a, b) => Math.min(a, b)))));
    const lastAt = [];
    const points = new Map();
    for (const node of nodes) {
      const [x, before] = [layout[node] * across, lastAt[tree.depth[node]]];
      const lower = before && !before.lower && x - before.x < 1.8 * ACROSS;
      points.set(node, (lastAt[tree.depth[node]] = { x, y: tree.depth[node] * DOWN + (lower ? LOWER : 0), lower }));
    }
    const links = nodes.filter((node) => points.has(tree.parent[node])).map((node) => {
      const [from, to] = [points.get(tree.parent[node]), points.get(node)];
      const bend = tree.depth[node] * DOWN - 18;
      return `M${from.x} ${from.y}V${bend}H${to.x}V${to.y}`;
    });
    const box = (node) => {
      const { x, y } = points.get(node);
      const title = shape("title", {}, `Cluster ${node}: ${plural(tree.sizes[node], "variable")}, ${tree.choices[node] ?? this.none}`);
      const frame = shape("rect", { x: x - 16, y: y - 10, width: 32, height: 20, rx: 6, fill: this.fill(tree.choices[node]) });
      return Object.assign(shape("g", { id: `node-${node}` }, title, frame, shape("text", { x, y: y + 4 }, node)), { onclick: () => this.select(node) });
    };
    const [[left, width], [top, height]] = ["x", "y"].map((axis) => {
      const numbers = [...points.values()].map((point) => point[axis]);
      return [Math.min(...numbers) - 24, Math.max(...numbers) - Math.min(...numbers) + 48];
    });
    const drawing = shape("svg", { viewBox: `${left} ${top} ${width} ${height}`, role: "img", "aria-label": "Tree decomposition" }, shape("path", { d: links.join("") }), ...nodes.map(box));
    Object.assign(this, { part, drawing, width, height });
    const partial = nodes.length < tree.parent.length && remark(`Clusters ${whole(nodes[0])} to ${whole(nodes.at(-1))}. Select another in the list to draw its part.`);
    byId("tree").replaceChildren(partial || "", drawing);
    this.zoom(Math.max(LEAST_LEGIBLE, this.fitting()));
  }

  fitting() {
    return Math.min(1.3, (byId("tree").offsetWidth - 4) / this.width, 316 / this.height);
  }

  // The middle of the view stays where it is.
  zoom(scale) {
    const view = byId("tree");
    const [across, down] = [(view.scrollLeft + view.clientWidth / 2) / view.scrollWidth, (view.scrollTop + view.clientHeight / 2) / view.scrollHeight];
    this.scale = Math.min(4, Math.max(scale, Math.min(0.3, this.fitting())));
    this.drawing.setAttribute("width", this.width * this.scale);
    this.drawing.setAttribute("height", this.height * this.scale);
    view.scrollTo(across * view.scrollWidth - view.clientWidth / 2, down * view.scrollHeight - view.clientHeight / 2);
  }

  // Scrolls the panels, but not the page.
  reveal(node) {
    for (const [view, item] of [[byId("tree"), byId(`node-${node}`)], [byId("cluster-list"), byId(`cluster-${node}`)]]) {
      if (!item) continue;
      const [outer, inner] = [view.getBoundingClientRect(), item.getBoundingClientRect()];
      if (inner.left < outer.left || inner.right > outer.right) view.scrollLeft += inner.left - outer.left - outer.width / 2;
      if (inner.top < outer.top + 10 || inner.bottom > outer.bottom) view.scrollTop += inner.top - outer.top - outer.height / 2;
    }
  }

  select(node) {
    const { tree } = this;
    if (Math.floor(node / MOST_DRAWN) !== this.part) this.draw(Math.floor(node / MOST_DRAWN));
    for (const each of byId("clusters").querySelectorAll(".selected")) each.classList.remove("selected");
    for (const id of [`node-${node}`, `cluster-${node}`]) byId(id)?.classList.add("selected");
    this.reveal(node);
    const [choice, parent, own] = [tree.choices[node], tree.parent[node], tree.variables[node]];
    const shared = new Set(tree.variables[parent]);
    const chips = own.map((variable) => element("span", { className: shared.has(variable) ? "chip shared" : "chip" }, this.names[variable]));
    byId("cluster").replaceChildren(
      element("b", {}, `Cluster ${node}:`),
      `${choice ? [choice, WHY[choice]].filter(Boolean).join(", ") : this.none}.`,
      ` ${plural(tree.sizes[node], "variable")}${parent < 0 ? "" : `, ${whole(tree.separators[node])} shared with cluster ${parent} (outlined)`}:`,
      ...chips,
      own.length < tree.sizes[node] ? "…" : "",
    );
    this.mark(own);
  }
}
