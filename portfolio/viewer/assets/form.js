// The form that starts another run. The spec and the fields of its options say the same, whichever is edited.
"use strict";

const optionsOf = (names) => names.map((name) => element("option", { value: name }, name));

// The name, and the arguments as [key, text]. The server has the real parser, and finds the slips.
function splitSpec(spec) {
  const [, name, inner] = spec.match(/^\s*([^\s(]*)\s*\(?(.*?)\)?\s*$/s);
  const parts = [""];
  let depth = 0;
  for (const character of inner) {
    depth += (character === "(") - (character === ")");
    if (character === "," && !depth) parts.push("");
    else parts[parts.length - 1] += character;
  }
  const given = parts.map((part) => part.trim().match(/^(?:([\w-]+)\s*=\s*)?(.*)$/s).slice(1)).filter(([, text]) => text);
  return { name: { gac: "ct", pwc: "pw-ct" }[name] ?? name, given };
}

class RunForm {
  constructor({ algorithms, orders }, ask) {
    this.algorithms = algorithms;
    for (const label of new Set(algorithms.map((each) => each.family))) {
      const members = algorithms.filter((each) => each.family === label).map((each) => each.name);
      byId("form-name").append(element("optgroup", { label }, ...optionsOf(members)));
    }
    byId("form-order").append(...optionsOf(orders));
    byId("form-name").onchange = ({ target }) => this.read((byId("form-spec").value = target.value));
    byId("form-spec").oninput = ({ target }) => this.read(target.value);
    byId("form-order").onchange = () => tell("form-order", "");
    byId("form").onsubmit = async (event) => {
      event.preventDefault();
      const refusal = await ask({ command: "reset", algorithm: byId("form-spec").value, order: byId("form-order").value });
      if (refusal) tell("form-spec", refusal);
    };
  }

  show({ asked, order }, remarks) {
    byId("form-order").value = order;
    this.read((byId("form-spec").value = asked));
    tell("form-spec", remarks.spec, false);
    tell("form-order", remarks.order, false);
  }

  read(spec) {
    const { name, given } = splitSpec(spec);
    const algorithm = this.algorithms.find((each) => each.name === name);
    const options = algorithm?.options ?? [];
    const values = new Map();
    let position = 0;
    for (const [key, text] of given) {
      const option = key ? options.find((each) => each.name === key.replaceAll("-", "_")) : options[position];
      values.set(option, option?.many && values.has(option) ? `${values.get(option)}, ${text}` : text);
      if (!key && !option?.many) position++;
    }
    const fields = options.map((option) => this.field(option, values.get(option) ?? ""));
    tell("form-spec", "");
    byId("form-name").value = name;
    byId("form-summary").textContent = algorithm?.summary.replaceAll("`", "") ?? "";
    byId("form-options").replaceChildren(...options.map(({ name, help }, place) => element("label", { title: help }, name, fields[place])));
    byId("form-options").oninput = () => {
      const filled = options.map((option, place) => [option, fields[place].value.trim()]).filter(([, text]) => text);
      const parts = filled.map(([option, text]) => (option.many ? text : `${option.name}=${text}`));
      byId("form-spec").value = parts.length ? `${name}(${parts.join(", ")})` : name;
      tell("form-spec", "");
    };
  }

  field({ name, choices, default: preset }, value) {
    if (!choices.length) return element("input", { name, value, placeholder: preset, spellcheck: false });
    const others = [...new Set([...choices, value])].filter((each) => each && (each !== preset || each === value));
    const field = element("select", { name }, element("option", { value: "" }, preset ? `${preset} (default)` : "default"), ...optionsOf(others));
    return Object.assign(field, { value });
  }
}
