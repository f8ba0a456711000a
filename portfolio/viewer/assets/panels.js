// The parts of the page that are text: the heading, the lists, the model's choice and the features.
"use strict";

const MOST_ROWS = 60;
const ROWS_IN_SIGHT = 10;
const PHASES = { preparing: "Preparing", ready: "Ready", running: "Running", paused: "Paused", failed: "Failed" };
const STATUSES = { SAT: "Satisfiable", UNSAT: "Unsatisfiable", UNKNOWN: "Unknown" };

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);
const remark = (text) => element("p", { className: "quiet" }, text);
const figure = (number) => (number === null ? "missing" : Number.isInteger(number) ? whole(number) : String(+number.toPrecision(4)));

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

function constraintLabel({ variables, constraints }, place) {
  const scope = constraints.scopes[place];
  const names = scope.slice(0, 6).map((each) => variables.names[each]);
  return `${constraints.names[place]} (${names.join(", ")}${scope.length > 6 ? ", …" : ""})`.trim();
}

function describeEvent(overview, { event, phase, counts, breakpoint }, blamed) {
  if (phase === "finished" && counts?.solutions) return `No more solutions: ${whole(counts.solutions)} in all.`;
  if (!event) return "";
  const decision = `${overview.variables.names[event.variable]} ${event.assigned ? "=" : "≠"} ${event.value}`;
  const culprit = blamed < 0 ? "" : ` in ${constraintLabel(overview, blamed)}`;
  const text = {
    root: "Propagated at the root.",
    restarted: "Restarted.",
    found: `Solution ${whole(counts.solutions)}, at depth ${whole(event.depth)}.`,
    "wipe-out": `Depth ${whole(event.depth)}: ${decision} fails${culprit}.`,
  }[event.kind];
  return `${text ?? `Depth ${whole(event.depth)}: ${decision}.`}${breakpoint ? ` Breakpoint: ${breakpoint}.` : ""}`;
}

function showHeading(overview, frame, blamed) {
  byId("phase").textContent = PHASES[frame.phase] ?? STATUSES[frame.status];
  byId("algorithm").textContent = frame.algorithm;
  byId("event").textContent = describeEvent(overview, frame, blamed);
  byId("notes").textContent = frame.notes.join(" ");
  const { nodes, failures, restarts } = frame.counts ?? {};
  const counts = { nodes, backtracks: failures, calls: frame.profile && sum(frame.profile.calls), restarts };
  byId("counts").replaceChildren(
    ...Object.entries(counts)
      .filter(([, count]) => count !== undefined)
      .map(([name, count]) => element("span", {}, element("b", { id: `count-${name}` }, whole(count)), ` ${count === 1 ? name.slice(0, -1) : name}`)),
  );
}

// Lists the first of the items that match the filter, with the pinned one on top if it would be out of sight.
function showList(id, items, textOf, pinned, rowOf) {
  const wanted = byId(`${id}-filter`).value.toLowerCase();
  const matching = wanted ? items.filter((item) => textOf(item).toLowerCase().includes(wanted)) : items;
  let shown = matching.slice(0, MOST_ROWS);
  if (!wanted && pinned !== undefined && items.indexOf(pinned) >= ROWS_IN_SIGHT) shown = [pinned, ...shown.filter((item) => item !== pinned)];
  const rest = matching.length - shown.length;
  byId(id).replaceChildren(...shown.map(rowOf), rest > 0 ? remark(`${whole(rest)} more. Filter by name to see them.`) : "");
}

function showDomains({ variables }, { sizes, strips, bounds }, current) {
  const has = (variable, place) => Boolean((strips[variable] >>> place) & 1);
  const fixed = sizes.filter((size) => size === 1).length;
  byId("domains-size").textContent = `${whole(fixed)} of ${whole(sizes.length)} fixed`;
  showList("domains", [...sizes.keys()], (variable) => variables.names[variable], current < 0 ? undefined : current, (variable) => {
    const kept = sizes[variable] === 1 ? "fixed" : "";
    const chip = (label, place) => element("span", { className: has(variable, place) ? kept : "gone" }, label);
    let middle = element("div", { className: "values" }, ...variables.labelSets[variables.labels[variable]].map(chip));
    if (variable in bounds) {
      middle.append(element("span", { className: kept }, [...new Set(bounds[variable])].join(" … ")));
      middle = element("div", {}, middle, bar(...Array.from({ length: 32 }, (_, place) => [1 / 32, has(variable, place)])));
    }
    const size = `${whole(sizes[variable])}/${whole(variables.sizes[variable])}`;
    return row(variables.names[variable], middle, size, variable === current ? "current" : "");
  });
}

function showTables(overview, { tables }, blamed) {
  const { constraints } = overview;
  const label = ([place]) => constraintLabel(overview, place);
  const [live, all] = [1, 2].map((column) => sum(tables.map((table) => table[column])));
  byId("tables-size").textContent = `${brief(live)} of ${brief(all)} tuples`;
  showList("tables", tables, label, tables.find(([place]) => place === blamed), (table) => {
    const [place, left, count] = table;
    return row(label(table), bar([left / count]), `${whole(left)}/${whole(count)}`, place === blamed ? "blamed" : "");
  });
  const others = constraints.count - tables.length;
  if (others) byId("tables").append(remark(`Not counted: ${plural(others, "constraint")} without a table, or past the page's limit.`));
}

function showChoice({ explanation, variables }) {
  const panel = byId("choice");
  if (!explanation) return panel.append(remark(variables.names.length ? "Its features would take too long." : "Nothing to choose."));
  const { ranking, selects, steps, mimic, choice, path_choice: pathChoice } = explanation;
  panel.append(element("p", {}, "It chooses ", element("b", {}, choice), "."));
  if (!selects) return panel.append(remark("This model does not select: it starts with its single best algorithm, whatever the features."));
  const longest = largest(ranking.map((each) => each.predicted_seconds), 1e-9);
  panel.append(
    remark("Best first, with the predicted time:"),
    ...ranking.map(({ algorithm, predicted_seconds: seconds }) => row(algorithm, bar([seconds / longest]), `${+seconds.toPrecision(2)} s`)),
    remark(mimic ? "The path through a small tree that imitates its forests:" : "The path through its tree:"),
    element("ol", {}, ...steps.map((step) => element("li", {}, step))),
    element("p", {}, `→ ${pathChoice}${pathChoice === choice ? "" : " (the forests choose otherwise, and they decide)"}`),
  );
}

function showOverview(overview) {
  const { title, variables, constraints, features, explanation } = overview;
  document.title = `${title} · portfolio`;
  byId("title").textContent = title;
  const helpers = variables.names.length - variables.stated;
  byId("size").textContent = `${plural(variables.stated, "variable")}${helpers > 0 ? ` and ${plural(helpers, "helper")}` : ""}, ${plural(constraints.count, "constraint")}`;
  byId("size").hidden = !variables.names.length; // It was refuted or stopped before it had a normal form.
  showChoice(overview);
  const used = new Set(explanation?.path.map((step) => step.feature));
  for (const [name, number] of features) {
    const className = used.has(name) ? "used" : "";
    byId("features").append(element("div", { className, title: name }, element("span", {}, name), element("b", {}, figure(number))));
  }
}
