// The lists: the domains, the tables, and what the last step did.
"use strict";

const ROWS_WHILE_RUNNING = 60;
const ROWS_AT_REST = 500;
const ROWS_IN_SIGHT = 10;
const CAUSES = {
  decision: "the decision",
  other: "no one constraint: a stronger consistency, a nogood or the bound",
  untraced: "not traced in time",
};

function bar(...parts) {
  const pieces = parts.map(([share, filled = true]) => {
    const piece = element(filled ? "i" : "span");
    piece.style.width = `${100 * share}%`;
    return piece;
  });
  return element("div", { className: "bar" }, ...pieces);
}

function row(name, middle, last, className = "") {
  return element("div", { className: `row ${className}`, title: name }, element("span", {}, name), middle, element("span", {}, last));
}

// The first so many rows, and a button for the rest.
function someRows(items, most, rowOf, showAll) {
  const rest = items.length - most;
  return [...items.slice(0, most).map(rowOf), rest > 0 ? element("button", { onclick: showAll }, `Show the other ${whole(rest)}`) : ""];
}

function fill(node, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  node.replaceChildren(fragment);
}

class Lists {
  constructor(overview) {
    Object.assign(this, { overview, opened: new Set() });
    byId("domains-filter").oninput = byId("tables-filter").oninput = () => this.show(...this.last);
  }

  show(frame, current, blamed) {
    this.last = [frame, current, blamed];
    this.running = frame.phase === "running";
    if (this.running) this.opened.clear();
    for (const id of ["domains-size", "tables-size"]) byId(id).replaceChildren();
    if (!frame.picture) return ["domains", "tables"].forEach((id) => byId(id).replaceChildren(remark("Nothing to show.")));
    const solution = this.overview.goal ? "Best solution" : frame.counts.solutions > 1 && frame.phase === "finished" ? "Last solution" : "Solution";
    byId("domains-title").textContent = frame.picture.solution ? solution : "Domains";
    this.showDomains(frame.picture, current);
    this.showTables(frame.picture, blamed);
  }

  // Lists the items that match the filter, with the pinned one on top if it would be out of sight.
  list(id, items, textOf, pinned, rowOf) {
    const wanted = byId(`${id}-filter`).value.toLowerCase();
    let shown = wanted ? items.filter((item) => textOf(item).toLowerCase().includes(wanted)) : items;
    if (!wanted && items.indexOf(pinned) >= ROWS_IN_SIGHT) shown = [pinned, ...shown.filter((item) => item !== pinned)];
    const most = this.running ? ROWS_WHILE_RUNNING : this.opened.has(id) ? Infinity : ROWS_AT_REST;
    const showAll = () => this.opened.add(id) && this.show(...this.last);
    const rows = someRows(shown, most, rowOf, showAll);
    if (this.running && shown.length > most) rows[most] = remark("Pause to see the others, or filter by name.");
    fill(byId(id), wanted && !shown.length ? [remark("No name matches.")] : rows);
  }

  showDomains({ sizes, strips, bounds, solution }, current) {
    const { variables } = this.overview;
    const has = (variable, place) => Boolean((strips[variable] >>> place) & 1);
    const shown = [...sizes.keys()].slice(0, solution ? variables.stated : undefined);
    const fixed = sizes.filter((size) => size === 1).length;
    byId("domains-size").textContent = solution ? plural(shown.length, "variable") : `${whole(fixed)} of ${whole(sizes.length)} fixed`;
    byId("domains").classList.toggle("compact", Boolean(solution) && shown.length > ROWS_IN_SIGHT && shown.every((variable) => variables.names[variable].length <= 8));
    this.list("domains", shown, (variable) => variables.names[variable], current, (variable) => {
      const kept = sizes[variable] === 1 ? "fixed" : "";
      const chip = (label, place) => (has(variable, place) ? element("span", { className: kept }, label) : solution ? "" : element("span", { className: "gone" }, label));
      let middle = element("div", { className: "values" }, ...variables.labelSets[variables.labels[variable]].map(chip));
      if (variable in bounds) middle.append(element("span", { className: kept }, [...new Set(bounds[variable])].join(" … ")));
      if (variable in bounds && !solution) middle = element("div", {}, middle, bar(...Array.from({ length: 32 }, (_, place) => [1 / 32, has(variable, place)])));
      const size = solution ? "" : `${whole(sizes[variable])}/${whole(variables.sizes[variable])}`;
      return row(variables.names[variable], middle, size, variable === current ? "current" : "");
    });
  }

  showTables({ tables }, blamed) {
    const label = ([place]) => constraintLabel(this.overview, place);
    const [live, all] = [1, 2].map((column) => sum(tables.map((table) => table[column])));
    if (tables.length) byId("tables-size").textContent = `${brief(live)} of ${brief(all)} tuples`;
    this.list("tables", tables, label, tables.find(([place]) => place === blamed), (table) => {
      const [place, left, count] = table;
      return row(label(table), bar([left / count]), `${whole(left)}/${whole(count)}`, place === blamed ? "blamed" : "");
    });
    const others = this.overview.constraints.count - tables.length;
    if (others) byId("tables").append(remark(`Not counted: ${plural(others, "constraint")} without a table, or past the page's limit.`));
  }
}

function whyNoStep(frame) {
  const kind = kindOf(frame, frame.event?.algorithm ?? frame.algorithm);
  if (kind in KINDS) return "This algorithm shows no decisions, and Step runs it to its next solution or to the end of its turn. To step through a search, load one such as ct.";
  return { finished: "The run has ended. Reset starts it again.", solved: "Every variable has its value." }[frame.phase] ?? "Step or pause to see them.";
}

function showStep(overview, frame) {
  const { step, event } = frame;
  byId("removed-size").textContent = step ? plural(step.removed.count, "value") : "";
  if (!step) {
    byId("decisions").replaceChildren(remark(whyNoStep(frame)));
    return byId("removed").replaceChildren();
  }
  const failed = event.kind === "wipe-out";
  const chips = step.decisions.map((each) => element("li", { className: each.assigned ? "chip" : "chip refuted" }, decisionText(overview, each)));
  if (event.variable >= 0 && event.depth) chips.at(-1)?.classList.add(failed ? "failed" : "current");
  byId("decisions").replaceChildren(
    step.assuming ? remark("Under the optimiser's assumptions.") : "",
    step.earlier ? remark(`${whole(step.earlier)} earlier, then:`) : "",
    chips.length ? element("ol", {}, ...chips) : remark("None: the search is at its root."),
  );
  byId("decisions").scrollTop = byId("decisions").scrollHeight;
  const { rows, unlisted } = step.removed;
  const line = ({ variable, values, by }) => tableRow("td", [overview.variables.names[variable], values, CAUSES[by] ?? numberedLabel(overview, by)]);
  byId("removed").replaceChildren(
    rows.length ? element("table", {}, tableRow("th", ["from", "values", "by"]), ...rows.map(line)) : remark(failed ? "Nothing went before the failure." : "Nothing."),
    unlisted ? remark(`And ${plural(unlisted, "more value")}.`) : "",
    failed ? element("p", { className: "message" }, describeEvent(overview, { ...frame, breakpoint: null })) : "",
  );
}
