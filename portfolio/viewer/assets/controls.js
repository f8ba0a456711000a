// What only the live page has: the buttons, the breakpoints and the form.
"use strict";

function showError(text) {
  byId("error").textContent = text ?? "";
  byId("error").hidden = !text;
}

class Controls {
  constructor(overview, graph, settings, refresh) {
    Object.assign(this, { names: overview.variables.names, form: overview.form, refresh, queue: Promise.resolve() });
    byId("run").onclick = () => this.send({ command: this.phase === "running" ? "pause" : "run" });
    byId("step").onclick = () => this.send({ command: "step" });
    byId("finish").onclick = () => this.send({ command: "finish" });
    byId("reset").onclick = () => this.send({ command: "reset", algorithm: this.settings.asked, order: this.settings.order });
    for (const id of ["speed", "break-depth", "break-variable", "break-wipe-out"]) byId(id).onchange = () => this.sendPace();
    graph.canvas.onclick = (event) => {
      if (graph.at(event) < 0) return;
      byId("break-variable").value = this.names[graph.at(event)];
      this.sendPace();
    };
    byId("speed").value = Math.round(settings.delay * 1000);
    byId("break-depth").value = settings.depth < 0 ? "" : settings.depth;
    byId("break-variable").value = this.names[settings.variable] ?? "";
    byId("break-wipe-out").checked = settings.wipe_out;
    this.buildForm(settings);
  }

  // Commands go one at a time, so that they arrive in the order of the clicks.
  send(command) {
    this.queue = this.queue.then(async () => {
      const request = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(command) };
      try {
        this.refusal = (await (await fetch("control", request)).json()).error;
      } catch {
        this.refusal = "The server does not answer.";
      }
      showError(this.refusal);
      this.refresh();
    });
  }

  sendPace() {
    const [field, depth] = [byId("break-variable"), byId("break-depth")];
    const variable = this.names.indexOf(field.value);
    field.setCustomValidity(field.value && variable < 0 ? "There is no such variable." : "");
    field.title = field.validationMessage;
    this.send({
      command: "pace",
      milliseconds: Number(byId("speed").value),
      depth: depth.value && depth.validity.valid ? Number(depth.value) : -1,
      variable,
      wipe_out: byId("break-wipe-out").checked,
    });
  }

  show({ phase, settings, error }) {
    Object.assign(this, { phase, settings });
    const over = phase === "finished" || phase === "failed" || phase === "preparing";
    byId("run").textContent = { running: "Pause", paused: "Continue", solved: "Next solution" }[phase] ?? "Start";
    byId("run").disabled = over;
    byId("step").disabled = over || phase === "running";
    byId("finish").disabled = over || phase === "solved";
    showError(this.refusal ?? error);
  }

  buildForm({ asked, order }) {
    const { algorithms, orders } = this.form;
    const choices = (names) => names.map((name) => element("option", { value: name }, name));
    for (const label of new Set(algorithms.map((each) => each.family))) {
      const members = algorithms.filter((each) => each.family === label).map((each) => each.name);
      byId("form-name").append(element("optgroup", { label }, ...choices(members)));
    }
    byId("form-order").append(...choices(orders));
    byId("form-order").value = order;
    byId("form-name").value = asked.split("(")[0].trim();
    byId("form-name").onchange = () => this.buildOptions();
    this.buildOptions();
    byId("form-spec").value = asked;
    byId("form").onsubmit = (event) => {
      event.preventDefault();
      this.send({ command: "reset", algorithm: byId("form-spec").value, order: byId("form-order").value });
      scrollTo({ top: 0 });
    };
  }

  buildOptions() {
    const algorithm = this.form.algorithms.find((each) => each.name === byId("form-name").value);
    if (!algorithm) return;
    const fields = algorithm.options.map(({ name, choices, default: preset }) => {
      if (!choices.length) return element("input", { name, placeholder: preset, spellcheck: false });
      const others = choices.filter((each) => each !== preset).map((each) => element("option", { value: each }, each));
      return element("select", { name }, element("option", { value: "" }, preset || "default"), ...others);
    });
    const compose = () => {
      const given = algorithm.options.map((option, place) => [option, fields[place].value.trim()]).filter(([, text]) => text);
      const parts = given.map(([option, text]) => (option.many ? text : `${option.name}=${text}`));
      byId("form-spec").value = parts.length ? `${algorithm.name}(${parts.join(", ")})` : algorithm.name;
    };
    byId("form-summary").textContent = algorithm.summary.replaceAll("`", "");
    byId("form-options").replaceChildren(
      ...algorithm.options.map(({ name, help }, place) => element("label", { title: help }, name, fields[place])),
    );
    byId("form-options").oninput = compose;
    compose();
  }
}
