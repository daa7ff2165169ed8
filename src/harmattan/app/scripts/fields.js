// The form's fields: their values, their messages, and the choices that a message offers.

import { form } from "./server.js";

/** @returns {any} */
export const find = (selector, within = form) => within.querySelector(selector);
/** @returns {any[]} */
export const findAll = (selector, within = form) => [...within.querySelectorAll(selector)];

const WORDS = { true: "yes", false: "no" };

export const controlOf = (key) => (key ? find(`[name="${CSS.escape(key)}"]`) : null);

/** The text of every field that has any, by key. */
export function answers() {
  const given = findAll("[name]").filter((control) => control.value.trim());
  return Object.fromEntries(given.map((control) => [control.name, control.value]));
}

/** Keeps all that was typed in the address, so that Back and Reload lose nothing. */
export function remember(job = "") {
  const query = new URLSearchParams({ "run-name": find("#run-name").value, ...answers() });
  if (job) query.set("run-job", job);
  history.replaceState(null, "", `?${query}`);
}

/** Shows in grey the value that each empty field stands for. */
export function showUsed(used = {}) {
  for (const control of findAll("[data-used]")) {
    if (control.value) control.dataset.used = "";
    else if (control.name in used) control.dataset.used = used[control.name];
    const text = WORDS[control.dataset.used] ?? control.dataset.used;
    if (control.options) {
      control.options[0].text = text ? `${text} (default)` : "not set";
    } else {
      const isFile = control.closest(".field").classList.contains("file");
      control.placeholder = text || (isFile ? "Drop a file here" : "not set");
    }
  }
}

/** Clears the messages that `owner` put up. */
export function unmark(owner) {
  for (const message of findAll(".field > .message")) {
    if (message.dataset.owner !== owner) continue;
    message.textContent = "";
    find("[name]", message.parentElement).removeAttribute("aria-invalid");
  }
}

/** Puts a message at a field, and opens the group that hides it. */
export function mark(control, text, owner, isFault = true) {
  const field = control.closest(".field");
  const message = find(".message", field);
  message.textContent = text;
  message.dataset.owner = owner;
  message.classList.toggle("fault", isFault);
  control.setAttribute("aria-invalid", String(isFault));
  if (!isFault) return;
  field.hidden = false;
  const group = field.closest("details");
  if (group) Object.assign(group, { open: true, hidden: false });
}

/** The control that settles a remark, as a list if it has choices. Null if there is none. */
export function controlFor(remark, home) {
  const known = controlOf(remark.key);
  if (!remark.choices.length || known?.closest(".field").classList.contains("file")) return known;
  const control = known ?? newField(remark.key, home);
  if (control.options && !control.dataset.offered) return control;
  const list = document.createElement("select");
  for (const name of ["id", "name", "aria-describedby"]) {
    list.setAttribute(name, control.getAttribute(name));
  }
  list.dataset.offered = "yes";
  list.add(new Option("Choose one", ""));
  for (const choice of new Set([...remark.choices, control.value].filter(Boolean))) {
    list.add(new Option(WORDS[choice] ?? choice, choice));
  }
  list.value = control.value;
  control.replaceWith(list);
  return list;
}

const element = (tag, properties) => Object.assign(document.createElement(tag), properties);

/** For a key that names part of a setting, such as `sites.columns.latitude`. */
function newField(key, home) {
  const id = `f-${encodeURIComponent(key)}`;
  const words = key.replaceAll(".", ": ").replaceAll("_", " ");
  const control = element("input", { id, name: key });
  control.setAttribute("aria-describedby", `${id}-message`);
  const entry = element("div", { className: "entry" });
  entry.append(control);
  const field = element("div", { className: "field" });
  field.append(
    element("label", { htmlFor: id, textContent: words[0].toUpperCase() + words.slice(1) }),
    entry,
    element("p", { id: `${id}-message`, className: "message" }),
  );
  home.append(field);
  return control;
}

/** Shows only the settings whose name, group or help has every word. */
export function search(text) {
  const words = text.toLowerCase().split(/\s+/).filter(Boolean);
  const fits = (field) => words.every((word) => field.textContent.toLowerCase().includes(word));
  let count = 0;
  for (const group of findAll("#more details")) {
    const fields = findAll(":scope > .fields > .field", group);
    for (const field of fields) field.hidden = !fits(field);
    const shown = fields.filter((field) => !field.hidden).length;
    Object.assign(group, { hidden: !shown, open: words.length > 0 });
    count += shown;
  }
  const above = findAll("#main > .field").filter(fits).length;
  const also = above ? `, and ${above} under “What matters most”` : "";
  find("#found").textContent = words.length ? `${count} found here${also}.` : "";
}
