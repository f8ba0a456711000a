// The rows of options. Only those scrolled to are made, and only those that change are painted.
"use strict";

const ROWS_AT_A_TIME = 120;
const VALUES_AT_A_TIME = 40;
const GROUPS = { or: "one or more of", alternative: "one of" };
const HINTS = { chosen: "Take this back", forced: "Why is this forced?", gone: "Why not?", other: "Switch to this" };

function groupNote({ children }) {
  const groups = new Map(children.map(({ group }) => [group.number, group]));
  const notes = [...groups.values()].map(({ kind, fewest, most, size }) => {
    const words = kind === "cardinality" ? `${fewest} to ${most} of` : GROUPS[kind];
    return words && `${words} ${whole(size)}`;
  });
  return listed(notes.filter(Boolean), 2);
}

class Row {
  constructor(variable, list) {
    Object.assign(this, { variable, list, room: VALUES_AT_A_TIME, buttons: new Map() });
    const name = element("span", { className: variable.abstract ? "abstract" : "" }, variable.name);
    if (variable.description) name.title = variable.description;
    const heading = element("div", { className: "name", role: "rowheader" }, name);
    heading.style.setProperty("--depth", Math.min(variable.depth, 16));
    if (variable.children.length) {
      this.fold = element("button", { className: "icon fold", tabIndex: -1, ariaLabel: `Below ${variable.name}` });
      this.fold.onclick = () => list.toggle(variable);
      heading.prepend(this.fold);
      heading.append(element("small", {}, groupNote(variable)));
    }
    this.values = element("div", { className: "values", role: "gridcell" });
    this.note = element("div", { className: "state", role: "gridcell" });
    this.node = element("div", { className: "row", role: "row", owner: this }, heading, this.values, this.note);
    this.node.ariaLevel = variable.depth + 1;
    this.node.dataset.name = variable.name;
  }

  button(place) {
    if (!this.buttons.has(place)) {
      const { labels, prices } = this.variable;
      const button = element("button", { tabIndex: -1, place }, labels[place]);
      if (prices?.[place]) button.append(element("small", {}, `${prices[place] > 0 ? "+" : ""}${whole(prices[place])}`));
      button.onclick = (event) => this.list.actions[event.shiftKey ? "exclude" : "pick"](this.variable, place);
      this.buttons.set(place, button);
    }
    return this.buttons.get(place);
  }

  // Of many values, those that the search names come first, and then those still possible.
  shownPlaces(flags, terms) {
    const { isSwitch, labels } = this.variable;
    const places = isSwitch ? [1, 0] : [...labels.keys()];
    if (places.length <= this.room) return places;
    const rank = places.map((at) => 2 * terms.some((term) => labels[at].toLowerCase().includes(term)) + +flags[at]);
    return places.sort((one, other) => rank[other] - rank[one]).slice(0, this.room).sort((one, other) => one - other);
  }

  paint() {
    const { variable } = this;
    const { state, before, terms } = this.list;
    const flags = state.flags(variable);
    const kind = state.kind(variable);
    const changed = Boolean(before) && before.flags(variable) !== flags;
    if (this.fold) this.fold.ariaExpanded = this.list.isOpen(variable);
    const look = [flags, kind, changed, this.room, flags.length > this.room ? terms : ""].join();
    if (look === this.look) return;
    this.look = look;
    const buttons = this.shownPlaces(flags, terms).map((place) => {
      const has = flags[place] === "1";
      const style = kind === "chosen" ? (has ? kind : "other") : !has ? "gone" : kind === "forced" ? kind : "";
      return Object.assign(this.button(place), {
        className: `value ${style}`,
        title: HINTS[style] ?? "",
        ariaPressed: style === "chosen",
        ariaLabel: `${variable.name} = ${variable.labels[place]}${["gone", "forced"].includes(style) ? `, ${style}` : ""}`,
      });
    });
    if (buttons.length < flags.length) buttons.push(this.moreButton(flags.length - buttons.length));
    showChildren(this.values, buttons);
    this.note.textContent = kind === "open" ? "" : kind;
    this.node.classList.toggle("changed", changed);
    this.node.classList.toggle("out", variable.isSwitch && flags[1] === "0");
  }

  moreButton(count) {
    this.more ??= element("button", { className: "more", tabIndex: -1 });
    this.more.textContent = `${whole(count)} more`;
    this.more.onclick = () => {
      this.room *= 4;
      this.list.paint();
    };
    return this.more;
  }
}

// Leaves the document alone if it can, since an element that is moved loses the focus.
function showChildren(parent, children) {
  const present = [...parent.children];
  if (present.every((child, place) => child === children[place])) parent.append(...children.slice(present.length));
  else parent.replaceChildren(...children);
}

class OptionList {
  constructor(model, actions) {
    Object.assign(this, { model, actions, rows: new Map(), terms: [], filter: "", room: ROWS_AT_A_TIME });
    this.node = byId("options");
    this.node.classList.toggle("tree", model.isTree);
    this.node.classList.toggle("switches", model.variables.every((each) => each.isSwitch));
    const widest = model.variables.reduce((most, { name }) => Math.max(most, name.length), 0);
    this.node.style.setProperty("--name-width", `${widest + 4}ch`);
    this.opened = this.firstOpened();
    this.node.onkeydown = (event) => this.press(event);
    this.node.addEventListener("focusin", ({ target }) => this.setTabStop(target));
    this.watcher = new IntersectionObserver((seen) => seen.at(-1).isIntersecting && this.grow(), { rootMargin: "600px" });
  }

  // Level by level, as far as the first screens hold them.
  firstOpened() {
    const opened = new Set();
    const shown = [...this.model.roots];
    for (const variable of shown) {
      if (variable.parent && shown.length + variable.children.length > ROWS_AT_A_TIME) continue;
      opened.add(variable);
      for (const child of variable.children) shown.push(child);
    }
    return opened;
  }

  get isNarrowed() {
    return this.terms.length > 0 || this.filter !== "";
  }

  isOpen(variable) {
    return this.isNarrowed ? !this.closed.has(variable) : this.opened.has(variable);
  }

  toggle(variable) {
    const set = this.isNarrowed ? this.closed : this.opened;
    if (!set.delete(variable)) set.add(variable);
    this.arrange();
  }

  narrow(search, filter) {
    this.terms = search.toLowerCase().split(/\s+/).filter(Boolean);
    Object.assign(this, { filter, closed: new Set(), room: ROWS_AT_A_TIME });
    if (this.state) this.arrange();
    scrollTo(0, 0);
  }

  show(state, before) {
    Object.assign(this, { state, before });
    if (this.filter || !this.visible) this.arrange();
    else this.paint();
  }

  matches(variable) {
    const { filter, state } = this;
    const isKind = !filter || (filter === "chosen" ? state.choices.has(variable) : state.kind(variable) === filter);
    return isKind && this.terms.every((term) => variable.words.includes(term));
  }

  // A match is shown with all that is above it.
  arrange() {
    const { variables, roots } = this.model;
    this.found = this.isNarrowed ? variables.filter((each) => this.matches(each)) : variables;
    const wanted = new Set(this.found);
    for (const { parent } of wanted) if (parent) wanted.add(parent);
    this.visible = [];
    for (const pending = roots.toReversed(); pending.length; ) {
      const variable = pending.pop();
      if (!wanted.has(variable)) continue;
      this.visible.push(variable);
      if (this.isOpen(variable)) for (const child of variable.children.toReversed()) pending.push(child);
    }
    byId("shown").textContent = this.isNarrowed ? `${whole(this.found.length)} of ${whole(variables.length)}` : "";
    this.paint();
  }

  grow() {
    this.room += ROWS_AT_A_TIME;
    this.paint();
  }

  paint() {
    const focused = this.node.contains(document.activeElement) && document.activeElement;
    const place = focused ? this.placeOf(focused) : 0;
    this.shown = this.visible.slice(0, this.room).map((variable) => {
      if (!this.rows.has(variable)) this.rows.set(variable, new Row(variable, this));
      return this.rows.get(variable);
    });
    for (const row of this.shown) row.paint();
    showChildren(this.node, this.shown.map((row) => row.node));
    if (!this.stop?.isConnected) this.setTabStop(this.shown[Math.min(place, this.shown.length - 1)]?.values.firstChild);
    if (focused) (this.stop ?? byId("search")).focus({ preventScroll: true });
    const left = this.visible.length - this.shown.length;
    byId("end").textContent = left ? `${whole(left)} more below` : this.shown.length ? "" : "Nothing matches.";
    this.watcher.disconnect();
    if (left) this.watcher.observe(byId("end"));
  }

  placeOf(button) {
    return this.shown.indexOf(button.closest(".row").owner);
  }

  // The whole list is one stop for Tab, and the arrows move within it.
  setTabStop(button) {
    if (this.stop) this.stop.tabIndex = -1;
    this.stop = button;
    if (button) button.tabIndex = 0;
  }

  focusFirstMatch() {
    const matches = new Set(this.found);
    this.focusRow(Math.max(0, this.visible.findIndex((each) => matches.has(each))), 0);
  }

  focusRow(place, column) {
    if (place < 0) return byId("search").focus();
    if (place >= this.room) {
      this.room = place + ROWS_AT_A_TIME;
      this.paint();
    }
    const buttons = this.shown[Math.min(place, this.shown.length - 1)]?.values.children ?? [];
    buttons[Math.min(column, buttons.length - 1)]?.focus();
  }

  press(event) {
    const { target, key } = event;
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const place = this.placeOf(target);
    const { variable, node, values } = this.shown[place];
    const buttons = [...node.querySelectorAll("button")];
    const column = Math.max(0, [...values.children].indexOf(target));
    const steps = { ArrowDown: 1, ArrowUp: -1, PageDown: 15, PageUp: -Math.min(15, place), Home: -place };
    if (key in steps) this.focusRow(place + steps[key], column);
    else if (key === "End") this.focusRow(this.shown.length - 1, column);
    else if (key === "ArrowLeft") buttons[buttons.indexOf(target) - 1]?.focus();
    else if (key === "ArrowRight") buttons[buttons.indexOf(target) + 1]?.focus();
    else if (key === "Delete" || key === "Backspace") this.actions.retract(variable);
    else if (key.toLowerCase() === "x" && "place" in target) this.actions.exclude(variable, target.place);
    else return;
    event.preventDefault();
  }
}
