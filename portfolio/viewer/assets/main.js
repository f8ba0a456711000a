// Shows the saved frame, or follows the server's.
"use strict";

class Page {
  constructor(overview, frame) {
    document.body.classList.toggle("optimises", Boolean(overview.goal));
    Object.assign(this, { overview, frame, graph: new GraphPicture(overview), lists: new Lists(overview) });
    showProblem(overview);
    this.clusters = new Clusters(overview, (variables) => this.graph.mark(variables));
    this.resize();
    onresize = matchMedia("(prefers-color-scheme: dark)").onchange = () => this.resize();
  }

  resize() {
    this.graph.resize();
    this.show(this.frame);
  }

  show(frame) {
    const { overview } = this;
    const { event, picture, profile } = frame;
    const current = event?.variable ?? -1;
    const blamed = event?.kind === "wipe-out" ? overview.constraints.numbers.indexOf(event.culprit) : -1;
    const before = frame.earlier?.at(-1)?.profile;
    this.frame = frame;
    showHeading(overview, frame);
    showTurns(frame);
    if (frame.settings) showRuns(overview, frame);
    if (overview.goal) drawProgress(overview, frame);
    this.graph.draw(picture?.sizes ?? overview.variables.sizes, current, blamed);
    drawProfile("backtracks", "failure", frame, before);
    drawProfile("calls", "narrowed", frame, before);
    const partly = isCounted(profile) && frame.arms.some((arm) => arm.kind in KINDS);
    byId("before").textContent = isCounted(before) && isCounted(profile) && before.width === profile.width ? "The line is the run before." : partly ? "of the tree searches" : "";
    this.lists.show(frame, current, blamed);
    const choice = JSON.stringify([frame.answers, frame.features, frame.phase === "finished"]);
    if (choice !== this.choice) showChoice(overview, frame);
    this.choice = choice;
    if (frame.settings) showStep(overview, frame);
    document.body.dataset.phase = frame.phase;
  }
}

async function follow() {
  const overview = await (await fetch("overview")).json();
  const page = new Page(overview, await (await fetch("state")).json());
  let wake = () => {};
  const controls = new Controls(overview, page.graph, () => wake());
  for (;;) {
    controls.show(page.frame);
    let response;
    do {
      await new Promise((resolve) => setTimeout((wake = resolve), document.hidden ? 1000 : 120));
      response = await fetch(`state?after=${page.frame.version}`);
    } while (response.status === 204);
    page.show(await response.json());
  }
}

if (byId("saved")) {
  const { overview, frame } = JSON.parse(byId("saved").textContent);
  document.body.className = "saved";
  new Page(overview, frame);
} else {
  follow().catch((error) => showError(`The page has lost its server (${error.message}). Reload it once the server runs.`));
}
