// The table of cases by day. It has a row for each day from sailing to the last that is counted.

const ROLES = ["passengers", "crew"];
const DAY_MS = 86_400_000;
const MOST_DAYS = 120;
const DATES = new Intl.DateTimeFormat("en-GB", {
  weekday: "short", day: "numeric", month: "short", timeZone: "UTC",
});

/** `rows` keeps the days that are not shown, so that a slip in a date loses nothing. */
export function showDays(table, rows, sailed, today) {
  const first = Date.parse(sailed);
  const count = Math.round((Date.parse(today) - first) / DAY_MS) + 1;
  const body = table.tBodies[0];
  body.replaceChildren();
  if (!(count >= 1 && count <= MOST_DAYS)) {
    const cell = body.insertRow().insertCell();
    cell.colSpan = 3;
    cell.textContent = "Give “Sailed” and a later “Counted up to”, and the days will appear.";
    return;
  }
  for (let day = 0; day < count; day++) {
    const row = body.insertRow();
    const heading = row.appendChild(document.createElement("th"));
    heading.scope = "row";
    heading.textContent = DATES.format(first + day * DAY_MS);
    for (const role of ROLES) {
      const box = row.insertCell().appendChild(document.createElement("input"));
      Object.assign(box, { type: "text", inputMode: "numeric", value: rows[day]?.[role] ?? "" });
      box.setAttribute("aria-label", `New cases among ${role}, ${heading.textContent}`);
      box.addEventListener("input", () => (rows[day] = { ...rows[day], [role]: box.value }));
    }
  }
}
