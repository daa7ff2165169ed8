// Fields that take files: uploading what is dropped, and showing how it is read.

import { answers, controlFor, controlOf, find, findAll, mark, unmark } from "./fields.js";
import { ask, ofApp, ofStudy } from "./server.js";

export const START = "start-file";
// These are read along with another file, and are never named themselves.
const COMPANION = /\.(dbf|shx|prj|cpg|sbn|sbx|qix|qmd|tfw|ovr|xml)$/i;
const latest = new Map(); // the number of each field's last preview, so that a slow one cannot win

export const fileFields = () => findAll(".field.file");
export const sectionOf = (key) => key.split(".")[0];

export function acceptFiles(field) {
  const picker = find("[type=file]", field);
  find(".choose", field).addEventListener("click", () => picker.click());
  find(".remove", field).addEventListener("click", () => setFile(field, ""));
  picker.addEventListener("change", async (event) => {
    event.stopPropagation();
    await upload(field, [...picker.files]);
    picker.value = "";
  });
  field.addEventListener("dragover", () => field.classList.add("over"));
  field.addEventListener("dragleave", () => field.classList.remove("over"));
  field.addEventListener("drop", (event) => {
    field.classList.remove("over");
    upload(field, [...event.dataTransfer.files]);
  });
}

/** Answers about the old file, such as its sheet, are not kept for the new one. */
function setFile(field, text) {
  const control = find("[name]", field);
  for (const answer of findAll(".questions-asked [name]", field)) {
    answer.value = "";
    if (answer.name.includes(".columns.")) answer.closest(".field").remove();
  }
  control.value = text;
  control.dispatchEvent(new Event("change", { bubbles: true }));
}

async function upload(field, files) {
  const control = find("[name]", field);
  if (!files.length) return;
  const isNamed = (file) =>
    control.name === START ? /\.(toml|json)$/i.test(file.name) : !COMPANION.test(file.name);
  const named = files.filter(isNamed);
  unmark(control.name);
  if (!named.length || (named.length > 1 && field.dataset.kind === "file")) {
    const what = control.name === START ? "settings file or run.json" : "file";
    mark(control, `Give one ${what}, with any files that belong to it.`, control.name);
    return;
  }
  const drop = crypto.randomUUID().slice(0, 8);
  const paths = [];
  find("#run").disabled = true;
  try {
    for (const file of files) {
      mark(control, `Copying ${file.name}…`, control.name, false);
      const query = new URLSearchParams({ name: file.name });
      const { path, fault } = await ask(ofApp(`uploads/${drop}?${query}`), file);
      if (fault) return mark(control, fault.text, control.name);
      if (isNamed(file)) paths.push(path);
    }
    setFile(field, paths.join("; "));
  } finally {
    find("#run").disabled = false;
  }
}

/** Shows how the field's file is read, and asks about whatever is unclear in it. */
export async function preview(field) {
  const control = find("[name]", field);
  const key = control.name;
  const turn = (latest.get(key) ?? 0) + 1;
  latest.set(key, turn);
  const isRead = Boolean(control.value.trim()) && key !== START;
  unmark(key);
  find(".remove", field).hidden = !control.value;
  if (isRead) mark(control, "Reading the file…", key, false);
  const found = isRead ? await ask(ofStudy("preview", { key }), answers()) : {};
  if (latest.get(key) !== turn) return;
  unmark(key);
  find(".preview", field).innerHTML = found.html ?? ""; // the server has escaped every name
  const list = find(":scope > .warnings", field);
  list.replaceChildren();
  for (const remark of found.remarks ?? []) {
    if (remark.choices.length) {
      mark(askBeside(field, remark), remark.text, key, false);
    } else {
      list.append(Object.assign(document.createElement("li"), { textContent: remark.text }));
    }
  }
  if (found.fault) mark(askBeside(field, found.fault), found.fault.text, key);
}

/** The control that settles a remark. One that describes the file is brought beside it. */
function askBeside(field, remark) {
  const own = find("[name]", field);
  const home = find(".questions-asked", field);
  const control = controlFor(remark, home) ?? own;
  const other = control.closest(".field");
  const isHidden = other.closest("details") && !other.classList.contains("file");
  if (isHidden && sectionOf(control.name) === sectionOf(own.name)) home.append(other);
  return control;
}

/** A file dropped anywhere else would replace the page. A settings file is taken from anywhere. */
export function catchStrayDrops() {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    const files = [...event.dataTransfer.files];
    if (!files.length || /** @type {Element} */ (event.target).closest(".field.file")) return;
    if (files.some((file) => /\.toml$|^run.*\.json$/i.test(file.name))) {
      upload(controlOf(START).closest(".field"), files);
    } else {
      find("#fault").textContent = "Drop the file on the box that says what it holds.";
    }
  });
}
