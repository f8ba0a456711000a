// Why the model chooses as it does, and the features.
"use strict";

const figure = (number) => (number === null ? "missing" : Number.isInteger(number) ? whole(number) : String(+number.toPrecision(4)));

function answerOf(opening, { choice, selects, votes, grounds, tree }) {
  const heading = element("p", {}, `${opening} `, element("b", {}, choice), ".");
  if (!selects) return element("div", {}, heading, remark("That does not depend on the features."));
  const ground = ({ text, meaning }) => element("li", {}, text, meaning ? element("small", {}, meaning) : "");
  const why = element("div", {}, element("h3", {}, tree ? "The path through its tree" : "Decided by"), element("ol", {}, ...grounds.map(ground)));
  const shares = votes.map(([name, share]) => row(name, bar([share]), `${Math.round(100 * share)}%`));
  const how = element("div", {}, element("h3", {}, tree ? "The tree" : "Votes"), ...(tree ? [element("pre", {}, tree)] : shares));
  return element("div", {}, heading, element("div", { className: "pair" }, how, grounds.length ? why : remark("No one feature decides it.")));
}

// The run's own answers count. Until it has asked for them, the page has a forecast.
function showChoice({ plan, features, meanings, has_network: hasNetwork }, frame) {
  const [first, second] = [false, true].map((again) => frame.answers?.find((answer) => answer.again === again));
  const opening = first ?? (second ? null : plan?.answer);
  const answers = [
    opening && [opening.selects ? "It first chooses" : "It starts with", opening],
    second && [first ? "Asked again after the first turns, it chose" : "It chose", second],
    !second && plan?.later && frame.phase !== "finished" && ["If the first turns are not enough, it is asked again, and is likely to choose", plan.later],
  ].filter(Boolean);
  const turns = (plan?.turns ?? []).map(([name, seconds]) => `${name} ${seconds === null ? "to the end" : duration(seconds)}`);
  const asked = first || second;
  byId("choice-of").textContent = asked ? "in this run" : plan ? `as ${plan.spec} would make it` : "";
  byId("choice").replaceChildren(
    ...answers.map((each) => answerOf(...each)),
    answers.length ? "" : remark(hasNetwork ? "There was no time to measure its features." : "There was nothing to choose."),
    turns.length && !asked ? remark(`First turns, if none answers: ${turns.join(" → ")}`) : "",
  );
  const used = new Set(answers.flatMap(([, answer]) => answer.grounds.map((ground) => ground.feature)));
  const line = ([name, number]) =>
    element("div", { className: used.has(name) ? "used" : "", title: `${name}: ${meanings[name] ?? ""}` }, element("span", {}, name), element("b", {}, figure(number)));
  byId("features").replaceChildren(...[...new Map([...features, ...(frame.features ?? [])])].map(line));
}
