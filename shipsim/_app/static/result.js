// A result: its progress while it is under way, and its report at full height once it is done.

import { ask } from "./ask.js";

const EVERY_MS = 500;
const byId = (id) => document.getElementById(id);
const title = document.title;

async function followTheWork() {
  try {
    const news = await ask(`${location.pathname}/progress`);
    if (!news.working) return location.reload();
    show(news);
    byId("trouble").textContent = "";
  } catch (error) {
    byId("trouble").textContent = error.message;
  }
  setTimeout(followTheWork, EVERY_MS);
}

function show({ stage, share, seconds, seconds_left: left, notes }) {
  if (byId("stage").textContent !== stage) byId("stage").textContent = stage;
  if (share === null) byId("bar").removeAttribute("value");
  else byId("bar").value = share;
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  byId("clock").textContent = share === null ? clock : `${Math.round(100 * share)}% · ${clock}`;
  byId("left").textContent = left > 90 ? `About ${Math.round(left / 60)} more minutes for this step.` : "";
  document.title = `${stage} · ${title}`;
  for (const note of notes.slice(byId("notes").children.length)) {
    byId("notes").appendChild(document.createElement("li")).textContent = note;
  }
}

function fitToItsContent(frame) {
  const fit = () => {
    const page = frame.contentDocument?.documentElement;
    if (!page) return;
    const observer = new ResizeObserver(() =>
      requestAnimationFrame(() => (frame.style.height = `${page.offsetHeight + 4}px`)),
    );
    observer.observe(page);
  };
  frame.addEventListener("load", fit);
  if (frame.contentDocument?.URL === frame.src) fit();
}

for (const button of document.querySelectorAll("[data-ask]")) {
  button.addEventListener("click", async () => {
    const order = button.dataset.ask;
    if (order === "discard" && !confirm("Discard this work, and the answers that you gave?")) return;
    try {
      const { next } = await ask(`${location.pathname}/${order}`, {});
      if (next) location.assign(next);
      else if (order !== "cancel") location.reload();
    } catch (error) {
      byId("trouble").textContent = error.message;
    }
  });
}

byId("copy")?.addEventListener("click", async ({ target }) => {
  getSelection().selectAllChildren(byId("command"));
  try {
    await navigator.clipboard.writeText(byId("command").textContent);
    target.textContent = "Copied";
  } catch {
    target.textContent = "Press Ctrl-C to copy it";
  }
});

document.querySelectorAll("iframe.report").forEach(fitToItsContent);
if (byId("working")) followTheWork();
