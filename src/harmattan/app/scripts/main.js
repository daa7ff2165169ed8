// A study's form: checking it as it changes, running it, and following the run.

import {
  answers,
  controlFor,
  controlOf,
  find,
  findAll,
  mark,
  remember,
  search,
  showUsed,
  unmark,
} from "./fields.js";
import { acceptFiles, catchStrayDrops, fileFields, preview, START, sectionOf } from "./files.js";
import { ask, form, ofApp, ofStudy } from "./server.js";

const POLL_MS = 100;
let checks = 0;
let job = "";

/** Marks a fault at its field, or above the Run button if no one field is to blame. */
function showFault(fault, { focus = false } = {}) {
  unmark("form");
  const control = fault && controlFor(fault, find("#main"));
  find("#fault").textContent = fault && (focus || !control) ? fault.text : "";
  if (!control) return;
  mark(control, fault.text, "form");
  if (focus) control.focus();
}

async function check() {
  const turn = ++checks;
  const { fault, used } = await ask(ofStudy("check"), answers());
  if (turn !== checks) return;
  showFault(fault);
  if (!fault) showUsed(used);
}

/** An example or a file that stands for the whole study, and so decides which fields it has. */
function isStartingPoint({ name, parentElement }) {
  const isFileFlag = name.startsWith("--") && parentElement.closest(".file");
  return name === START || name === "--example" || isFileFlag;
}

/** The form's own starting values, such as a place, must not override the new ones. */
function startFrom(control) {
  for (const [key, text] of Object.entries(JSON.parse(form.dataset.start))) {
    const other = controlOf(key);
    const givesWay = key === "--example" || (!key.startsWith("--") && other.value === text);
    if (control.value && other !== control && givesWay) other.value = "";
  }
  remember(job);
  location.reload();
}

function changed(control) {
  remember(job);
  if (!control.name) return;
  if (isStartingPoint(control)) return startFrom(control);
  const hadFault = control.getAttribute("aria-invalid") === "true";
  check();
  for (const field of fileFields()) {
    const file = find("[name]", field);
    const bearsOnIt = hadFault || sectionOf(file.name) === sectionOf(control.name);
    if (file === control || (file.value && bearsOnIt)) preview(field);
  }
}

function showBusy(isBusy) {
  find("#idle").hidden = isBusy;
  find("#busy").hidden = !isBusy;
}

async function follow(first) {
  let status = first;
  while (status.state === "waiting" || status.state === "running") {
    job = status.id;
    const { label, done, total } = status.step;
    if (find("#step").textContent !== label) find("#step").textContent = label;
    if (total) find("#progress").value = done / total;
    else find("#progress").removeAttribute("value");
    await new Promise((resolve) => setTimeout(resolve, POLL_MS));
    status = await ask(ofApp(`jobs/${job}`));
  }
  job = "";
  remember();
  showBusy(false);
  if (status.state === "done") return location.assign(status.url);
  const cancelled = { text: "The run was cancelled. Nothing was saved.", key: "", choices: [] };
  checks += 1; // a check that is still on its way must not clear this
  find("#run").focus();
  showFault(status.fault ?? cancelled, { focus: true });
}

async function run(event) {
  event.preventDefault();
  if (find("#idle").hidden) return;
  showFault(null);
  showBusy(true);
  find("#cancel").disabled = true; // until the run has a number
  const status = await ask(ofStudy("run", { "run-name": find("#run-name").value }), answers());
  find("#cancel").disabled = false;
  remember(status.id);
  follow(status);
}

/** As in a spreadsheet, Enter goes to the next box. It starts a run only from the run's name. */
function moveOnAtEnter(event) {
  if (event.key !== "Enter" || !event.target.matches("input:not(#run-name)")) return;
  event.preventDefault();
  const boxes = findAll("[name], #search, #run-name").filter((box) => box.checkVisibility());
  boxes[boxes.indexOf(event.target) + 1]?.focus();
}

async function resume(id) {
  showBusy(true);
  follow(await ask(ofApp(`jobs/${encodeURIComponent(id)}`)));
}

form.addEventListener("change", (event) => changed(event.target));
form.addEventListener("submit", run);
find("#cancel").addEventListener("click", () => ask(ofApp(`jobs/${job}/cancel`), {}));
find("#search").addEventListener("input", (event) => search(event.target.value));
form.addEventListener("keydown", moveOnAtEnter);
catchStrayDrops();
showUsed();
for (const field of fileFields()) {
  acceptFiles(field);
  preview(field);
}
const running = new URLSearchParams(location.search).get("run-job");
if (running) resume(running);
else check();
