// Building elements. Text only ever enters as text nodes, so a name can never become markup.

const byId = (id) => document.getElementById(id);

/** @typedef {HTMLInputElement & HTMLSelectElement} Control */
const control = (id) => /** @type {Control} */ (byId(id));
const controlsNamed = (name) => /** @type {Control[]} */ ([...document.getElementsByName(name)]);

/** Calls `act(value)` when the control changes. A page that lacks the control is left alone. */
function onChange(id, act, event = "change") {
  control(id)?.addEventListener(event, () => act(control(id).value));
}

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== null && value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

const el = (tag, attributes = {}, ...children) =>
  filled(document.createElement(tag), attributes, children);

const svg = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

const indices = (count) => Array.from({ length: count }, (_, index) => index);

const factList = (pairs) =>
  el(
    "dl",
    { class: "facts" },
    pairs
      .filter(Boolean)
      .map(([term, value]) => el("div", {}, el("dt", {}, term), el("dd", {}, value))),
  );

// Hidden while there is nothing to say.
function say(id, text) {
  Object.assign(byId(id), { textContent: text, hidden: !text });
}

function setChecked(name, value) {
  for (const input of controlsNamed(name)) input.checked = input.value === value;
}
