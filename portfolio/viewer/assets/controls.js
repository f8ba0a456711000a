// What only the live page has: the buttons and the breakpoints. The server keeps those, and every tab shows them.
"use strict";

const MOST_SUGGESTIONS = 2000;

function showError(text) {
  byId("error").textContent = text ?? "";
  byId("error").hidden = !text;
}

// A message beside a field. Unless it is just a remark, it marks the field as wrong.
function tell(id, text, wrong = Boolean(text)) {
  byId(`${id}-message`).textContent = text ?? "";
  byId(`${id}-message`).classList.toggle("quiet", !wrong);
  byId(id).setAttribute("aria-invalid", wrong);
}

class Controls {
  constructor(overview, graph, refresh) {
    const { names } = overview.variables;
    Object.assign(this, { names, refresh, queue: Promise.resolve(), settings: {} });
    this.form = new RunForm(overview.form, (command) => this.ask(command));
    byId("run").onclick = () => this.send({ command: this.phase === "running" ? "pause" : "run" });
    byId("step").onclick = () => this.send({ command: "step" });
    byId("finish").onclick = () => this.send({ command: "finish" });
    byId("reset").onclick = () => this.send({ command: "reset", algorithm: this.settings.asked, order: this.settings.order });
    byId("speed").onchange = ({ target }) => this.pace({ milliseconds: Number(target.value) });
    byId("break-wipe-out").onchange = ({ target }) => this.pace({ wipe_out: target.checked });
    byId("break-better").onchange = ({ target }) => this.pace({ better: target.checked });
    byId("break-depth").onchange = ({ target }) => this.breakAtDepth(target.value.trim());
    byId("break-variable").onchange = ({ target }) => this.breakOn(target.value);
    byId("names").append(...names.slice(0, MOST_SUGGESTIONS).map((value) => element("option", { value })));
    graph.canvas.onclick = (event) => graph.at(event) >= 0 && this.breakOn((byId("break-variable").value = names[graph.at(event)]));
  }

  // Commands go one at a time, so that they arrive in the order of the clicks. Resolves to the refusal, if any.
  ask(command) {
    const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(command) };
    this.queue = this.queue
      .then(async () => (await (await fetch("control", request)).json()).error)
      .catch(() => "The server does not answer.")
      .finally(this.refresh);
    return this.queue;
  }

  async send(command) {
    showError((this.refusal = await this.ask(command)) ?? this.error);
  }

  pace(change) {
    this.send({ command: "pace", ...change });
  }

  breakAtDepth(text) {
    const good = !text || (/^\d+$/.test(text) && text >= 1 && text <= this.names.length);
    const kept = this.settings.depth < 0 ? "" : ` It still breaks at ${this.settings.depth}.`;
    tell("break-depth", good ? "" : `A depth is a whole number from 1 to ${whole(this.names.length)}.${kept}`);
    if (good) this.pace({ depth: text ? Number(text) : -1 });
  }

  breakOn(typed) {
    const name = this.names.includes(typed) ? typed : typed.trim();
    const variable = this.names.indexOf(name);
    if (!name || variable >= 0) {
      tell("break-variable", "");
      return this.pace({ variable });
    }
    const near = this.names.find((each) => each.toLowerCase().startsWith(name.toLowerCase()));
    const kept = this.settings.variable < 0 ? "" : ` It still breaks on ${this.names[this.settings.variable]}.`;
    tell("break-variable", `There is no variable “${name}”.${near ? ` Did you mean ${near}?` : ""}${kept}`);
  }

  // Only what has changed on the server is written, so that typing is not disturbed.
  showPace(settings) {
    const changed = (name) => settings[name] !== this.settings[name];
    const write = (id, value) => {
      byId(id).value = value;
      tell(id, "");
    };
    if (changed("delay")) byId("speed").value = Math.round(settings.delay * 1000);
    if (changed("depth")) write("break-depth", settings.depth < 0 ? "" : settings.depth);
    if (changed("variable")) write("break-variable", this.names[settings.variable] ?? "");
    if (changed("wipe_out")) byId("break-wipe-out").checked = settings.wipe_out;
    if (changed("better")) byId("break-better").checked = settings.better;
  }

  show({ phase, settings, remarks, error }) {
    this.showPace(settings);
    if (settings.run !== this.settings.run) this.form.show(settings, remarks);
    Object.assign(this, { phase, settings, error });
    const over = phase === "finished" || phase === "failed" || phase === "preparing";
    byId("run").textContent = { running: "Pause", paused: "Continue", solved: "Next solution" }[phase] ?? "Start";
    byId("run").disabled = over;
    byId("step").disabled = over || phase === "running";
    byId("finish").disabled = over || phase === "solved";
    showError(this.refusal ?? error);
  }
}
