// Shows the saved frame, or follows the server's.
"use strict";

class Page {
  constructor(overview, frame) {
    Object.assign(this, { overview, frame, graph: new GraphPicture(overview) });
    showOverview(overview);
    this.resize();
    onresize = matchMedia("(prefers-color-scheme: dark)").onchange = () => this.resize();
    byId("domains-filter").oninput = byId("tables-filter").oninput = () => this.show(this.frame);
  }

  resize() {
    this.graph.resize();
    drawTree(this.overview);
    this.show(this.frame);
  }

  show(frame) {
    this.frame = frame;
    const { overview } = this;
    const { event, picture, profile } = frame;
    const current = event?.variable ?? -1;
    const blamed = event?.kind === "wipe-out" ? overview.constraints.numbers.indexOf(event.culprit) : -1;
    showHeading(overview, frame, blamed);
    this.graph.draw(picture?.sizes ?? overview.variables.sizes, current, blamed);
    drawProfile("backtracks", "failure", profile, event?.depth);
    drawProfile("calls", "narrowed", profile, event?.depth);
    if (picture) {
      showDomains(overview, picture, current);
      showTables(overview, picture, blamed);
    } else {
      for (const id of ["domains", "tables", "domains-size", "tables-size"]) byId(id).replaceChildren();
    }
    document.body.dataset.phase = frame.phase;
  }
}

async function follow() {
  const overview = await (await fetch("overview")).json();
  const page = new Page(overview, await (await fetch("state")).json());
  let wake = () => {};
  const controls = new Controls(overview, page.graph, page.frame.settings, () => wake());
  controls.show(page.frame);
  for (;;) {
    await new Promise((resolve) => setTimeout((wake = resolve), document.hidden ? 1000 : 120));
    const response = await fetch(`state?after=${page.frame.version}`);
    if (response.status === 204) continue;
    page.show(await response.json());
    controls.show(page.frame);
  }
}

if (byId("saved")) {
  const { overview, frame } = JSON.parse(byId("saved").textContent);
  document.body.className = "saved";
  new Page(overview, frame);
} else {
  follow().catch((error) => showError(`The page has lost its server (${error.message}). Reload it once the server runs.`));
}
