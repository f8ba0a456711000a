// All beside the options: the count, the choices, and explanations.
"use strict";

const MOST_CHOICES_SHOWN = 30;

function showError(message) {
  Object.assign(byId("error"), { textContent: message, hidden: !message });
}

// Counts come as digits, since they can be far beyond JavaScript's numbers.
function showCount(digits) {
  const figure = element("b");
  if (digits.length <= 18) figure.append(whole(BigInt(digits)));
  else figure.append(`${digits[0]}.${digits.slice(1, 3)} × 10`, element("sup", {}, digits.length - 1));
  byId("count").replaceChildren(figure, digits === "1" ? " product" : " products");
  byId("count").title = digits;
}

function showNoCount(words) {
  Object.assign(byId("count"), { textContent: words, title: "" });
}

// The sum for all that is settled, which is the price once nothing is open.
function showPrice(model, state) {
  if (!model.priced) return;
  let sum = 0;
  let isFinal = true;
  for (const variable of model.variables) {
    if (state.kind(variable) === "open") isFinal = false;
    else sum += variable.prices?.[state.flags(variable).indexOf("1")] ?? 0;
  }
  byId("price").replaceChildren(isFinal ? "price " : "price so far ", element("b", {}, whole(sum)));
  byId("price").hidden = false;
}

function showChoices({ choices }, retract) {
  const hadFocus = byId("choices").contains(document.activeElement);
  const items = [...choices].slice(0, MOST_CHOICES_SHOWN).map(([variable, places]) => {
    const words = describeChoice(variable, places);
    const button = element("button", { className: "icon", ariaLabel: `Take back ${words}` }, "×");
    button.onclick = () => retract(variable);
    return element("li", {}, words, button);
  });
  if (choices.size > items.length) {
    items.push(element("li", { className: "quiet" }, `and ${whole(choices.size - items.length)} more, under Chosen`));
  }
  byId("choices").replaceChildren(...items);
  byId("choices-size").textContent = choices.size ? whole(choices.size) : "none yet";
  if (hadFocus) (byId("choices").querySelector("button") ?? byId("search")).focus();
}

function showEffect(model, state, before) {
  const moves = { gone: 0, back: 0 };
  for (const variable of before ? model.variables : []) {
    if (state.choices.get(variable) !== before.choices.get(variable)) continue;
    for (let at = variable.offset; at < variable.offset + variable.values.length; at++) {
      if (state.possible[at] !== before.possible[at]) moves[state.possible[at] === "1" ? "back" : "gone"]++;
    }
  }
  const parts = [["ruled out", moves.gone], ["brought back", moves.back]].filter(([, count]) => count);
  const words = parts.map(([verb, count]) => `${verb} ${plural(count, "other value")}`);
  byId("effect").textContent = words.length ? `The last step ${listed(words)}.` : "";
}

class WhyPanel {
  constructor(model, accept) {
    Object.assign(this, { model, accept, node: byId("why") });
    byId("close").onclick = () => this.close();
  }

  // A repair drops some of `choices`. `wanted` is the variable whose new choice it then makes, if there is one.
  show({ title, verb, conflict, choices, wanted }) {
    const variables = (names) => names.map((name) => this.model.byName.get(name));
    const words = (names) => listed(variables(names).map((each) => describeChoice(each, choices.get(each))));
    byId("why-title").textContent = title;
    const isAlone = conflict.repairs[0]?.length === 1;
    const blame = () => [`${verb} `, element("b", {}, words(conflict.choices)), isAlone ? "." : ", among others."];
    byId("why-summary").replaceChildren(...(conflict.choices.length ? blame() : ["The rules alone settle this."]));
    const then = wanted ? `, and choose ${describeChoice(wanted, choices.get(wanted))}` : "";
    const buttons = conflict.repairs.map((names) => {
      const button = element("button", {}, "Drop ", element("b", {}, words(names)), then);
      button.onclick = () => this.accept(without(choices, variables(names)));
      return button;
    });
    byId("repairs").replaceChildren(...(buttons.length ? [element("h3", {}, "Ways out"), ...buttons] : []));
    byId("rules-title").textContent = conflict.rules.length ? `Because of ${plural(conflict.rules.length, "rule")}` : "";
    byId("rules").replaceChildren(...conflict.rules.map(({ name, source, line, text }) => {
      const place = [source.split("/").at(-1), line].filter(Boolean).join(":");
      const ownName = text.startsWith(name.replace(/\.{3}$/, "")) ? "" : name;
      return element("li", {}, text, element("small", {}, [ownName, place].filter(Boolean).join(" · ")));
    }));
    if (!this.node.contains(document.activeElement)) this.opener = document.activeElement;
    this.node.hidden = false;
    this.node.parentElement.scrollTop = 0;
    (buttons[0] ?? this.node).focus({ preventScroll: true });
  }

  close() {
    if (this.node.contains(document.activeElement)) this.opener?.focus({ preventScroll: true });
    this.node.hidden = true;
  }
}
