// The heading, which says where the run stands, and the table of runs.
"use strict";

const PHASES = { preparing: "Preparing", ready: "Ready", running: "Running", paused: "Paused", solved: "Solution found", failed: "Failed" };
const STATUSES = { SAT: "Satisfiable", UNSAT: "Unsatisfiable", OPTIMAL: "Optimal", UNKNOWN: "Unknown" };
const STOPS = { time: "the time limit", memory: "the memory limit" };

const isCounted = (profile) => Boolean(profile) && sum(profile.calls) + sum(profile.assignments) > 0;
const decisionText = ({ variables }, { variable, assigned, value }) => `${variables.names[variable]} ${assigned ? "=" : "≠"} ${value}`;
const kindOf = ({ arms }, algorithm) => arms?.find((arm) => arm.algorithm === algorithm)?.kind;

function constraintLabel({ variables, constraints }, place) {
  const scope = constraints.scopes[place];
  const names = scope.slice(0, 6).map((each) => variables.names[each]);
  return `${constraints.names[place]} (${names.join(", ")}${scope.length > 6 ? ", …" : ""})`;
}

// A very large network sends only a sample of its constraints.
function numberedLabel(overview, number) {
  const place = overview.constraints.numbers.indexOf(number);
  return place < 0 ? `constraint ${whole(number + 1)} of the network` : constraintLabel(overview, place);
}

function describeEnd({ status, stopped_by: stop, counts, listing, progress }) {
  const last = progress.at(-1);
  if (stop) {
    const found = last?.objective ? `The best solution has ${last.objective}.` : counts.solutions ? `It had found ${plural(counts.solutions, "solution")}.` : "";
    return `Stopped by ${STOPS[stop] ?? "a signal"}, so the answer is incomplete. ${found}`.trim();
  }
  if (status === "OPTIMAL") return `Proved that ${last.objective} is the optimum.`;
  if (status === "UNSAT") return "Proved that there is no solution.";
  return listing ? `${plural(counts.solutions, "solution")} in all.` : "Found a solution.";
}

function describeEvent(overview, frame) {
  const { event, phase, counts, progress } = frame;
  if (phase === "finished") return describeEnd(frame);
  if (phase === "ready") return "Press Start to run, or Step to go one decision at a time.";
  if (!event || phase === "failed") return "";
  const decision = () => `Depth ${whole(event.depth)}: ${decisionText(overview, event)}`;
  const blamed = event.culprit >= 0 && event.culprit < overview.constraints.count;
  const text = {
    root: () => "Propagated at the root.",
    restarted: () => "Restarted.",
    found: () => `Solution ${whole(counts.solutions)}, after ${plural(counts.nodes, "node")}.`,
    better: () => `Found a better solution, with ${progress.at(-1).objective}.`,
    turn: () => `Its turn has ended, after ${duration(event.end - event.start)}.`,
    within: () => `${kindOf(frame, event.algorithm) === "library" ? "A library" : "An algorithm with a search of its own"} has the turn. It cannot be stepped.`,
    "wipe-out": () => `${decision()} fails${blamed ? ` in ${numberedLabel(overview, event.culprit)}` : ""}.`,
  }[event.kind];
  return `${text?.() ?? `${decision()}.`}${frame.breakpoint ? ` Breakpoint: ${frame.breakpoint}.` : ""}`;
}

function showProblem({ title, variables, constraints, assumptions, has_network: hasNetwork }) {
  document.title = `${title} · portfolio`;
  byId("title").textContent = title;
  const helpers = variables.names.length - variables.stated;
  const count = hasNetwork ? constraints.count : constraints.stated;
  byId("size").textContent = `${plural(variables.stated, "variable")}${helpers > 0 ? ` and ${plural(helpers, "helper")}` : ""}, ${plural(count, "constraint")}`;
  byId("size").hidden = !variables.names.length; // It was stopped while it was read.
  if (assumptions.length) byId("assumptions").append(element("small", {}, "assuming"), ...assumptions.map((text) => element("span", { className: "chip" }, text)));
}

// By name, what a run has come to. What it lacks is left out.
function figuresOf({ goal }, { seconds, counts, profile, progress, listing }) {
  if (!counts) return {};
  const last = progress.at(-1);
  return {
    ...(goal ? { best: last?.objective ?? "none", bound: last?.bound ?? "none" } : {}),
    ...(listing ? { solutions: whole(counts.solutions) } : {}),
    elapsed: duration(seconds),
    nodes: whole(counts.nodes),
    backtracks: whole(counts.failures),
    ...(isCounted(profile) ? { calls: whole(sum(profile.calls)) } : {}),
    restarts: whole(counts.restarts),
  };
}

function showHeading(overview, frame) {
  byId("phase").textContent = PHASES[frame.phase] ?? STATUSES[frame.status];
  byId("algorithm").textContent = frame.event?.algorithm ?? frame.algorithm;
  byId("event").textContent = describeEvent(overview, frame);
  byId("notes").textContent = frame.notes.join(" ");
  byId("counts").replaceChildren(
    ...Object.entries(figuresOf(overview, frame)).map(([name, text]) =>
      element("span", {}, element("b", { id: `count-${name}` }, text), ` ${text === "1" ? name.replace(/s$/, "") : name}`),
    ),
  );
}

function showRuns(overview, frame) {
  const runs = [...frame.earlier, frame];
  const lines = runs.map((run) => ({
    algorithm: element("code", {}, run.settings.asked),
    order: run.settings.order,
    result: run.phase === "finished" || run.phase === "solved" ? STATUSES[run.status] : run === frame ? PHASES[run.phase] : "Not finished",
    ...figuresOf(overview, run),
  }));
  const names = [...new Set(lines.flatMap(Object.keys))];
  byId("runs").replaceChildren(tableRow("th", names), ...lines.map((line) => tableRow("td", names.map((name) => line[name] ?? ""))));
}
