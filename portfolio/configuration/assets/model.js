// The product line, and the requests about it. The server keeps no state, so each tab has choices of its own.
// Choices are a Map from a variable to the places of its allowed values. One is never changed once it is shown.
"use strict";

// Resolves to the answer, which has `conflict` if the choices leave no product.
async function request(route, body) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(`api/${route}`, body ? post : {}).catch(() => {
    throw new Error("The page has lost its server. Your choices are kept, and Save still works.");
  });
  if (!response.headers.get("Content-Type")?.includes("json")) throw new Error(await response.text());
  const answer = await response.json();
  if (!response.ok && !answer.conflict) throw new Error(answer.error);
  return answer;
}

class Model {
  constructor({ name, variables, priced }) {
    Object.assign(this, { name, variables, priced, byName: new Map(), roots: [] });
    let offset = 0;
    for (const variable of variables) {
      const { values } = variable;
      const parent = this.byName.get(variable.parent);
      const isSwitch = values.length === 2 && values[0] === 0 && values[1] === 1;
      Object.assign(variable, { parent, offset, isSwitch, children: [], depth: parent ? parent.depth + 1 : 0 });
      variable.labels = isSwitch ? ["no", "yes"] : values.map(String);
      variable.words = `${variable.name}\n${isSwitch ? "" : variable.labels.join("\n")}`.toLowerCase();
      (parent?.children ?? this.roots).push(variable);
      this.byName.set(variable.name, variable);
      offset += values.length;
    }
    this.isTree = this.roots.length < variables.length;
  }

  encode(choices) {
    return Object.fromEntries([...choices].map(([each, places]) => [each.name, places.map((at) => each.values[at])]));
  }

  decode(named) {
    return new Map(Object.entries(named).map(([name, values]) => {
      const variable = this.byName.get(name);
      const allowed = new Set(values);
      return [variable, placesWhere(variable, (place) => allowed.has(variable.values[place]))];
    }));
  }

  document(choices) {
    return { format: "portfolio-choices", version: 1, choices: this.encode(choices) };
  }
}

const placesWhere = (variable, test) => [...variable.values.keys()].filter(test);

function without(choices, variables) {
  const rest = new Map(choices);
  for (const variable of variables) rest.delete(variable);
  return rest;
}

const LIST = new Intl.ListFormat("en-GB");

function listed(words, most = 6) {
  const shown = words.length > most + 1 ? [...words.slice(0, most), `${whole(words.length - most)} more`] : words;
  return LIST.format(shown);
}

function describeChoice(variable, places) {
  const { name, labels } = variable;
  if (places.length === 1) return `${name} = ${labels[places[0]]}`;
  const allowed = new Set(places);
  const excluded = labels.filter((_, place) => !allowed.has(place));
  if (excluded.length && excluded.length <= places.length) return `${name} ≠ ${listed(excluded)}`;
  return `${name} in {${listed(places.map((place) => labels[place]))}}`;
}

// Choices with what they leave: `possible` has a 1 or a 0 for each value of each variable in turn.
class State {
  constructor(choices, possible) {
    Object.assign(this, { choices, possible });
  }

  flags(variable) {
    return this.possible.slice(variable.offset, variable.offset + variable.values.length);
  }

  kind(variable) {
    const flags = this.flags(variable);
    if (this.choices.get(variable)?.length === 1) return "chosen";
    return flags.indexOf("1") === flags.lastIndexOf("1") ? "forced" : "open";
  }
}
