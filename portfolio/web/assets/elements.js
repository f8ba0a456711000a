// Small helpers for the document. Text enters a page only as text nodes, never as markup.
"use strict";

const byId = (id) => document.getElementById(id);
const whole = new Intl.NumberFormat("en").format;
const plural = (count, noun) => `${whole(count)} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}
