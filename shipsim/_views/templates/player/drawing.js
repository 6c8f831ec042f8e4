// The decks on one canvas, and the people on another above it.

const INK = "#1f2933";
const GREY = "#66727f";
const WALL = "#98a2ad";
const outlines = new Map(data.ship.rooms.map(room => [room, new Path2D(room.path)]));

function drawPlan(canvas) {
  const pen = blank(canvas);
  for (const deck of view.corners.keys()) {
    const rooms = data.ship.rooms.filter(room => room.deck === deck);
    pen.save();
    pen.translate(...onScreen(deck, 0, 0));
    pen.scale(view.scale, -view.scale);
    drawDeck(pen, rooms, data.ship.decks[deck]);
    pen.restore();
    Object.assign(pen, { font: "600 13px system-ui, sans-serif", fillStyle: INK });
    Object.assign(pen, { textAlign: "left", textBaseline: "bottom" });
    const [left, top] = onScreen(deck, 0, data.ship.size[1]);
    pen.fillText(`Deck ${deck}`, Math.max(left, 0), top - 2);
    Object.assign(pen, { textAlign: "center", textBaseline: "middle", fillStyle: GREY });
    for (const room of rooms) if (room.kind !== "corridor") drawName(pen, room);
  }
}

function drawDeck(pen, rooms, fittings) {
  const stroke = (path, colour, width) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: width * Math.max(0.07, 0.6 / view.scale) });
    pen.stroke(path);
  };
  pen.globalAlpha = 0.5;
  for (const room of rooms) {
    pen.fillStyle = room.colour;
    pen.fill(outlines.get(room), "evenodd");
  }
  pen.globalAlpha = 1;
  for (const room of rooms) if (!room.passage) stroke(outlines.get(room), WALL, 1);
  stroke(new Path2D(fittings.furniture), "#cdbfae", 1);
  stroke(new Path2D(fittings.walls), WALL, 1);
  stroke(new Path2D(fittings.hull), GREY, 1.6);
  stroke(new Path2D(fittings.doors), "#fff", 2);
}

// As large as fits the room, and left out until the zoom makes it legible.
function drawName(pen, room) {
  const [width, height] = room.size.map(metres => 0.78 * metres * view.scale);
  const size = Math.min(room.kind.endsWith("cabin") ? 12 : 14, width / (0.6 * room.name.length), height);
  if (size < 7) return;
  pen.font = `${Math.floor(size)}px system-ui, sans-serif`;
  pen.fillText(room.name, ...onScreen(room.deck, ...room.middle));
}

function dotRadius() {
  return Math.max(0.21 * view.scale, Math.min(0.5 * view.scale, 3.5), 1.5);
}

// Higher risks are drawn last, so that they are never hidden.
function drawCrowd(canvas, shown, tick, pointedAt) {
  const pen = blank(canvas);
  const radius = dotRadius();
  if (data.soil) drawSoil(pen, tick);
  Object.assign(pen, { strokeStyle: GREY, lineWidth: Math.min(radius / 2.5, 2.5) });
  for (const one of shown) if (one.walking) drawTrail(pen, one, tick);
  pen.fillStyle = data.queueColour;
  for (const { queueing, screen: [x, y] } of shown) {
    if (queueing) pen.fillRect(x - 1.9 * radius, y - 1.9 * radius, 3.8 * radius, 3.8 * radius);
  }
  Object.assign(pen, { strokeStyle: INK, lineWidth: Math.min(radius / 5, 1.2) });
  for (const one of shown.toSorted((a, b) => a.band - b.band)) {
    const { colour, size } = data.bands[one.band];
    const [x, y] = one.screen;
    const r = radius * size;
    pen.beginPath();
    if (data.people[one.person].masked) {
      for (const [dx, dy] of [[0, -1.4], [1.25, 0.95], [-1.25, 0.95]]) pen.lineTo(x + dx * r, y + dy * r);
      pen.closePath();
    } else {
      pen.arc(x, y, r, 0, 2 * Math.PI);
    }
    pen.fillStyle = colour;
    pen.fill();
    pen.stroke();
  }
  if (data.vomit) drawBouts(pen, tick, Math.max(2.6 * radius, 8));
  if (pointedAt) {
    pen.beginPath();
    pen.arc(...pointedAt.screen, 1.5 * radius + 4, 0, 2 * Math.PI);
    pen.lineWidth = 2;
    pen.stroke();
  }
}

function drawTrail(pen, one, tick) {
  pen.beginPath();
  for (let ago = 0; ago <= data.trailS * data.ticksPerS; ago += 3) {
    const { x, y, room } = placeAt(one.person, tick - ago);
    if (room.deck !== one.room.deck) break;
    pen.lineTo(...onScreen(room.deck, x, y));
  }
  pen.stroke();
}
