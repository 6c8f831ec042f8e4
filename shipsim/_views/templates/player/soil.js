// Soiled rooms, under the people, and rings where someone vomited, over them.

function drawSoil(pen, tick) {
  for (const [number, changes] of data.soil.rooms) {
    const room = data.ship.rooms[number];
    const shade = changes.findLast(([since]) => since <= tick)[1];
    if (!shade || !view.corners.has(room.deck)) continue;
    pen.save();
    pen.translate(...onScreen(room.deck, 0, 0));
    pen.scale(view.scale, -view.scale);
    Object.assign(pen, { globalAlpha: data.soil.alpha, fillStyle: data.soil.shades[shade - 1][1] });
    pen.fill(outlines.get(room), "evenodd");
    pen.restore();
  }
}

function drawBouts(pen, tick, radius) {
  pen.save();
  Object.assign(pen, { strokeStyle: data.vomit.colour, lineWidth: radius / 3 });
  for (const [since, deck, x, y] of data.vomit.bouts) {
    if (tick < since || tick >= since + data.vomit.lasts || !view.corners.has(deck)) continue;
    pen.beginPath();
    pen.arc(...onScreen(deck, x, y), radius, 0, 2 * Math.PI);
    pen.stroke();
  }
  pen.restore();
}
