// The clock, the controls and the pointer.

const part = id => document.getElementById(id);
const [firstTick, lastTick] = data.ticks;
const state = { tick: firstTick, playing: false, pointer: null, planStale: true, drawnAt: null, due: false };

function percent(share) {
  if (share > 0 && share < 0.0001) return "under 0.01%";
  return `${(100 * share).toFixed(share > 0 && share < 0.01 ? 2 : 1)}%`;
}

function showHeading(everyone, tick) {
  const seconds = Math.floor(tick / data.ticksPerS);
  const fields = [seconds / 3600, seconds / 60 % 60, seconds % 60];
  part("clock").textContent = fields.map(n => String(Math.floor(n)).padStart(2, "0")).join(":");
  const total = everyone.reduce((sum, one) => sum + one.risk, 0);
  const walking = everyone.filter(one => one.walking).length.toLocaleString("en");
  part("tally").textContent = `${walking} walking · ` + (data.outbreak
    ? `${Math.round(total).toLocaleString("en")} infected`
    : `infection ratio ${percent(total / data.embarked)}`);
  part("time").value = tick;
  part("time").setAttribute("aria-valuetext", part("clock").textContent);
}

function nearestToPointer(shown) {
  if (!state.pointer) return null;
  let [nearest, least] = [null, dotRadius() + 6];
  for (const one of shown) {
    const distance = Math.hypot(one.screen[0] - state.pointer[0], one.screen[1] - state.pointer[1]);
    if (distance < least) [nearest, least] = [one, distance];
  }
  return nearest;
}

function showDetails(one) {
  const box = part("details");
  box.hidden = !one;
  if (!one) return;
  const { name, role, cabin, masked, speed } = data.people[one.person];
  const lines = [
    `Person ${name}`,
    `${role === "crew" ? "Crew" : "Passenger"}, cabin ${cabin}`,
    `${data.outbreak ? data.bands[one.band].label : `Risk ${percent(one.risk)}`}, ${masked ? "masked" : "no mask"}`,
    `${one.queueing ? "Queueing in" : one.walking && one.room.kind !== "lift" ? "Walking in" : "In"} ${one.room.name}, deck ${one.room.deck}`,
    `Walks at ${speed.toFixed(2)} m/s`,
  ];
  box.replaceChildren(...lines.map(textContent => Object.assign(document.createElement("div"), { textContent })));
  const beside = (at, size, limit) => `${Math.max(0, at + 16 + size > limit ? at - 16 - size : at + 16)}px`;
  box.style.left = "0";
  box.style.top = beside(one.screen[1], box.offsetHeight, view.height);
  box.style.left = beside(one.screen[0], box.offsetWidth, view.width);
}

function draw(now) {
  if (state.playing) {
    // A tab in the background gets no frames, and should not leap ahead on its return.
    const seconds = Math.min((now - (state.drawnAt ?? now)) / 1000, 0.5);
    state.tick = Math.min(state.tick + seconds * part("speed").value * data.ticksPerS, lastTick);
    if (state.tick === lastTick) setPlaying(false);
  }
  const tick = Math.floor(state.tick);
  const everyone = everyoneAt(tick);
  const shown = everyone.filter(one => view.corners.has(one.room.deck));
  for (const one of shown) one.screen = onScreen(one.room.deck, one.x, one.y);
  const pointedAt = nearestToPointer(shown);
  if (state.planStale) drawPlan(part("plan"));
  drawCrowd(part("crowd"), shown, tick, pointedAt);
  showHeading(everyone, tick);
  showDetails(pointedAt);
  Object.assign(state, { planStale: false, drawnAt: now, due: false });
  if (state.playing) redraw();
}

function redraw(planToo = false) {
  state.planStale ||= planToo;
  if (!state.due) requestAnimationFrame(draw);
  state.due = true;
}

function setPlaying(playing) {
  if (playing && state.tick === lastTick) state.tick = firstTick;
  Object.assign(state, { playing, drawnAt: null });
  part("play").textContent = playing ? "Pause" : "Play";
  redraw();
}

function refit() {
  fit(part("deck").value.split(",").map(Number), part("crowd").clientWidth, part("crowd").clientHeight);
  redraw(true);
}

function zoomBy(factor, x, y) {
  zoom(factor, x, y);
  if (view.scale === view.fitted) refit();
  redraw(true);
}

function point(event) {
  const pointer = [event.offsetX, event.offsetY];
  if (event.type === "pointerdown") event.target.setPointerCapture(event.pointerId);
  const dragged = event.type === "pointermove" && event.buttons === 1 && event.isPrimary && state.pointer !== null;
  if (dragged) {
    view.x += pointer[0] - state.pointer[0];
    view.y += pointer[1] - state.pointer[1];
  }
  state.pointer = pointer;
  redraw(dragged);
}

function listen() {
  const crowd = part("crowd");
  part("play").onclick = () => setPlaying(!state.playing);
  part("time").oninput = event => { state.tick = Number(event.target.value); redraw(); };
  part("deck").onchange = part("fit").onclick = refit;
  part("zoom-in").onclick = () => zoomBy(1.6);
  part("zoom-out").onclick = () => zoomBy(1 / 1.6);
  crowd.onpointerdown = crowd.onpointermove = point;
  // A finger leaves as it lifts, but the details that it asked for should stay.
  crowd.onpointerleave = event => { if (event.pointerType !== "touch") state.pointer = null; redraw(); };
  crowd.addEventListener("wheel", event => {
    event.preventDefault();
    zoomBy(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
  }, { passive: false });
  document.onkeydown = event => {
    if (event.key !== " " || event.target.matches("button, select")) return;
    event.preventDefault();
    setPlaying(!state.playing);
  };
  new ResizeObserver(refit).observe(crowd);
}

loadWalk().then(() => {
  listen();
  refit();
  part("play").disabled = false;
});
