// What a person can do, and the history of it.
"use strict";

const MOST_UNDONE = 500;

class Page {
  constructor(model) {
    Object.assign(this, { model, past: [], future: [], queue: Promise.resolve(), waiting: 0 });
    const inTurn = (action) => (...given) => this.inTurn(() => action.apply(this, given));
    this.actions = { pick: inTurn(this.pick), exclude: inTurn(this.exclude), retract: inTurn(this.retract) };
    this.list = new OptionList(model, this.actions);
    this.why = new WhyPanel(model, inTurn(this.change));
    document.title = byId("title").textContent = model.name;
    byId("size").textContent = plural(model.variables.length, model.isTree ? "feature" : "option");
    byId("complete").textContent = model.priced ? "Complete to the cheapest" : "Complete";
    byId("undo").onclick = inTurn(() => this.travel(this.past, this.future));
    byId("redo").onclick = inTurn(() => this.travel(this.future, this.past));
    byId("clear").onclick = inTurn(() => this.change(new Map()));
    byId("complete").onclick = inTurn(this.complete);
    byId("save").onclick = inTurn(this.save);
    byId("load").onclick = () => byId("file").click();
    byId("file").onchange = inTurn(this.load);
    byId("search").oninput = byId("filter").onchange = () => this.list.narrow(byId("search").value, byId("filter").value);
    onkeydown = (event) => this.press(event);
  }

  // Each action starts from the outcome of the one before, however quick the clicks are.
  inTurn(action) {
    document.body.ariaBusy = ++this.waiting > 0;
    this.queue = this.queue
      .then(() => showError(""))
      .then(action)
      .catch((error) => showError(error.message))
      .finally(() => (document.body.ariaBusy = --this.waiting > 0));
  }

  press(event) {
    const key = event.key.toLowerCase();
    const isSearching = event.target === byId("search");
    if (key === "escape") return this.why.close();
    if (isSearching && ["arrowdown", "enter"].includes(key)) this.list.focusFirstMatch();
    else if (isSearching) return;
    else if (key === "/") byId("search").select();
    else if ((event.ctrlKey || event.metaKey) && ["z", "y"].includes(key)) {
      byId(key === "y" || event.shiftKey ? "redo" : "undo").onclick();
    } else return;
    event.preventDefault();
  }

  // A reload keeps the tab's choices, unless the server has since been started on a model that they do not fit.
  async start(assumed) {
    const { possible, conflict } = await request("options", { choices: {}, compact: true });
    const nothing = "0".repeat(this.model.variables.reduce((sum, each) => sum + each.values.length, 0));
    const kept = JSON.parse(sessionStorage.getItem(this.model.name));
    this.show(new State(new Map(), possible ?? nothing));
    if (conflict) return this.why.show({ title: "There is no product", conflict });
    const { choices } = kept ? await request("read", kept).catch(() => ({ choices: assumed })) : { choices: assumed };
    if (Object.keys(choices).length) await this.change(this.model.decode(choices));
  }

  show(state) {
    const before = this.state;
    this.state = state;
    this.why.close();
    this.list.show(state, before);
    showChoices(state, this.actions.retract);
    showEffect(this.model, state, before);
    showPrice(this.model, state);
    byId("undo").disabled = !this.past.length;
    byId("redo").disabled = !this.future.length;
    byId("clear").disabled = !state.choices.size;
    this.count();
    try {
      if (before) sessionStorage.setItem(this.model.name, JSON.stringify(this.model.document(state.choices)));
    } catch {
      sessionStorage.removeItem(this.model.name); // It is full, and older choices would mislead.
    }
  }

  // No click waits for the count, and only the latest choices are asked about.
  async count() {
    byId("count").ariaBusy = true;
    clearTimeout(this.slowCount);
    this.slowCount = setTimeout(() => showNoCount("counting…"), 150);
    if (this.isCounting) return;
    this.isCounting = true;
    for (let asked; asked !== this.state; ) {
      const state = this.state;
      const answer = await request("count", { choices: this.model.encode(state.choices) }).catch(() => ({}));
      if (state !== this.state || (answer.count === null && answer.diagram === "compiling")) continue;
      asked = state;
      clearTimeout(this.slowCount);
      if (answer.count || answer.conflict) showCount(answer.count ?? "0");
      else showNoCount(answer.diagram ? "too hard to count yet" : "");
    }
    byId("count").ariaBusy = this.isCounting = false;
  }

  // If that would leave no product, nothing changes, and the panel says why. It never blames the choice of `wanted`.
  async change(choices, wanted) {
    const body = { choices: this.model.encode(choices), compact: true, wanted: wanted?.name };
    const { possible, conflict } = await request("options", body);
    if (conflict && wanted) {
      const title = `Why not ${describeChoice(wanted, choices.get(wanted))}?`;
      this.why.show({ title, verb: "It cannot go with", conflict, choices, wanted });
    } else if (conflict) {
      this.why.show({ title: "These choices leave no product", verb: "None has", conflict, choices });
    } else {
      this.past = [...this.past.slice(1 - MOST_UNDONE), this.state];
      this.future = [];
      this.show(new State(choices, possible));
    }
  }

  choose(variable, places) {
    return this.change(without(this.state.choices, [variable]).set(variable, places), variable);
  }

  pick(variable, place) {
    const kind = this.state.flags(variable)[place] === "1" && this.state.kind(variable);
    if (kind === "chosen") return this.retract(variable);
    return kind === "forced" ? this.whyForced(variable, place) : this.choose(variable, [place]);
  }

  // Ruling out the value that was chosen leaves all the others.
  exclude(variable, place) {
    const rest = this.state.choices.get(variable)?.filter((each) => each !== place);
    return this.choose(variable, rest?.length ? rest : placesWhere(variable, (each) => each !== place));
  }

  retract(variable) {
    if (this.state.choices.has(variable)) return this.change(without(this.state.choices, [variable]));
  }

  async whyForced(variable, place) {
    const { choices } = this.state;
    const value = variable.values.filter((_, each) => each !== place);
    const { conflict } = await request("why", { choices: this.model.encode(choices), name: variable.name, value });
    this.why.show({ title: `Why ${describeChoice(variable, [place])}?`, verb: "It follows from", conflict, choices });
  }

  travel(from, to) {
    if (!from.length) return;
    to.push(this.state);
    this.show(from.pop());
  }

  async complete() {
    const { state, model } = this;
    const { solution, status, conflict } = await request("cheapest", { choices: model.encode(state.choices) });
    if (conflict) return this.why.show({ title: "There is no product", conflict });
    const choices = new Map(state.choices);
    const open = model.variables.filter((each) => state.kind(each) === "open");
    for (const variable of open) choices.set(variable, [variable.values.indexOf(solution[variable.name])]);
    if (open.length) await this.change(choices);
    if (status !== "OPTIMAL") byId("effect").textContent = "This is the cheapest found in the time. There may be a cheaper.";
  }

  save() {
    const text = `${JSON.stringify(this.model.document(this.state.choices))}\n`;
    const href = URL.createObjectURL(new Blob([text], { type: "application/json" }));
    element("a", { href, download: `${this.model.name.split(".")[0]}-choices.json` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  async load() {
    const [file] = byId("file").files;
    if (!file) return;
    try {
      const { choices } = await request("read", JSON.parse(await file.text()) || {});
      await this.change(this.model.decode(choices));
    } catch (error) {
      throw new Error(`${file.name}: ${error instanceof SyntaxError ? "this is not a file of saved choices" : error.message}`);
    } finally {
      byId("file").value = "";
    }
  }
}

request("model").then((described) => {
  const page = new Page(new Model(described));
  page.inTurn(() => page.start(described.choices));
}, (error) => showError(error.message));
