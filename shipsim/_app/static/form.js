// A form: its answers, which outlast a reload, and its mistakes, which go beside their fields.

import { ask } from "./ask.js";
import { showDays } from "./days.js";

const byId = (id) => document.getElementById(id);
const form = document.forms[0];
const fields = [...form.querySelectorAll(".field")];
const { example, earlier, mostBytes } = JSON.parse(byId("data").textContent);
const draftKey = `shipsim ${form.dataset.job}`;

let answers = { ...structuredClone(example), ...(earlier ?? JSON.parse(readDraft())) };
let setAside = null;
let reading = Promise.resolve();
let sending = false;

function readDraft() {
  try {
    return sessionStorage.getItem(draftKey);
  } catch {
    return null;
  }
}

/** A tab's store is small. A file that does not fit can be chosen again, unlike what was typed. */
function saveDraft() {
  for (const leaveOut of [null, (_, value) => (value?.base64 ? "" : value)]) {
    try {
      return sessionStorage.setItem(draftKey, JSON.stringify(answers, leaveOut));
    } catch {
      continue;
    }
  }
}

function fill() {
  for (const field of fields) {
    const { name, kind } = field.dataset;
    const value = answers[name];
    if (kind === "tick") byId(name).checked = value === true;
    else if (kind === "choice") {
      for (const radio of field.querySelectorAll("input")) radio.checked = radio.value === value;
    } else if (kind === "file") field.querySelector("output").textContent = value?.name ?? "";
    else if (kind !== "days") byId(name).value = value ?? "";
  }
  fillDays();
  follow();
}

function fillDays() {
  for (const { dataset } of fields.filter((field) => field.dataset.kind === "days")) {
    if (!Array.isArray(answers[dataset.name])) answers[dataset.name] = [];
    showDays(byId(dataset.name), answers[dataset.name], answers.sailed, answers.today);
  }
}

/** Show the fields that the answers call for, and say whose answers they are. */
function follow() {
  const asked = {};
  for (const field of fields) {
    const [other, values] = JSON.parse(field.dataset.onlyIf ?? "[]");
    field.hidden = Boolean(other) && !values.includes(asked[other]);
    if (!field.hidden) asked[field.dataset.name] = answers[field.dataset.name];
  }
  const isExample = JSON.stringify(answers) === JSON.stringify(example);
  byId("is-example").hidden = !isExample;
  byId("is-own").hidden = isExample;
  byId("swap").hidden = isExample && !setAside;
  byId("swap").textContent = isExample ? "Back to my answers" : "Show the example";
}

function showMistake(name, text) {
  byId(name ? `${name}-mistake` : "trouble").textContent = text;
  if (name) byId(name).setAttribute("aria-invalid", Boolean(text));
}

function showMistakes(mistakes) {
  for (const name of ["", ...fields.map((field) => field.dataset.name)]) {
    showMistake(name, mistakes[name] ?? "");
  }
  const wrong = fields.filter((field) => field.dataset.name in mistakes);
  for (const field of wrong) field.closest("details")?.setAttribute("open", "");
  wrong[0]?.querySelector("input, select, textarea")?.focus({ preventScroll: true });
  wrong[0]?.querySelector(".mistake").scrollIntoView({ block: "center" });
}

async function takeFile(field, input) {
  const [file] = input.files;
  if (!file) return;
  const { name } = field.dataset;
  try {
    if (file.size > mostBytes) {
      throw new Error(`It is over ${mostBytes >> 20} MB, the most that the page takes.`);
    }
    answers[name] = { name: file.name, base64: await base64Of(file) };
  } catch (error) {
    answers[name] = "";
    showMistake(name, `${file.name} was not read. ${error.message}`);
  }
  input.value = ""; // So that the same file can be chosen again, once it is corrected.
  field.querySelector("output").textContent = answers[name].name ?? "";
}

function base64Of(file) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.split(",")[1] ?? "");
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(file);
  });
}

/** A date that is half typed reads as empty, and an empty one may have a meaning of its own. */
function halfTyped() {
  const boxes = [...form.querySelectorAll("input")].filter((box) => box.validity.badInput);
  return Object.fromEntries(boxes.map((box) => [box.name, "?"]));
}

form.addEventListener("input", async ({ target }) => {
  const field = target.closest(".field");
  const { name, kind } = field.dataset;
  showMistake(name, "");
  if (kind === "file") await (reading = takeFile(field, target));
  else if (kind !== "days") answers[name] = kind === "tick" ? target.checked : target.value;
  if (name === "sailed" || name === "today") fillDays();
  follow();
  saveDraft();
});

byId("swap").addEventListener("click", () => {
  const isExample = !byId("is-example").hidden;
  [answers, setAside] = isExample ? [setAside, null] : [structuredClone(example), answers];
  showMistakes({});
  fill();
});

form.addEventListener("submit", async (event) => {
  event.preventDefault();
  if (sending) return;
  sending = true;
  byId("checking").textContent = "Checking…";
  const slow = "Checking the ship, which can take up to a minute…";
  const patience = setTimeout(() => (byId("checking").textContent = slow), 3000);
  try {
    await reading;
    const reply = await ask(location.pathname, { ...answers, ...halfTyped() });
    showMistakes(reply.mistakes ?? {});
    if (reply.next) location.assign(reply.next);
  } catch (error) {
    showMistakes({ "": error.message });
  }
  clearTimeout(patience);
  sending = false;
  byId("checking").textContent = "";
});

if (earlier) {
  saveDraft();
  history.replaceState(null, "", location.pathname); // A reload then keeps what was changed since.
}
fill();
