// Where the decks lie on the screen.

const HEADING_PX = 22;
const MOST_PX_PER_M = 120;
const view = { corners: new Map(), fitted: 1, scale: 1, x: 0, y: 0, width: 0, height: 0 };

// Lay the decks out, highest first, in the columns that show them largest.
function fit(decks, width, height) {
  const [length, beam] = data.ship.size;
  const scaleWith = columns => Math.min(
    (width / columns - 16) / length,
    ((height - 8) / Math.ceil(decks.length / columns) - HEADING_PX) / beam,
  );
  const columns = decks.map((_, i) => i + 1).reduce((a, b) => scaleWith(b) > scaleWith(a) ? b : a);
  const rows = Math.ceil(decks.length / columns);
  const scale = Math.min(Math.max(scaleWith(columns), 0.05), MOST_PX_PER_M);
  const across = length + 16 / scale;
  const down = beam + HEADING_PX / scale;
  const corners = decks.map((deck, i) => [deck, [Math.floor(i / rows) * across, (i % rows + 1) * down]]);
  Object.assign(view, { corners: new Map(corners), fitted: scale, scale, width, height });
  view.x = (width - columns * across * scale + 16) / 2;
  view.y = (height - 8 - rows * down * scale) / 2;
}

function zoom(factor, x = view.width / 2, y = view.height / 2) {
  const scale = Math.min(Math.max(view.scale * factor, view.fitted), MOST_PX_PER_M);
  view.x = x - (x - view.x) * scale / view.scale;
  view.y = y - (y - view.y) * scale / view.scale;
  view.scale = scale;
}

function onScreen(deck, x, y) {
  const [left, bottom] = view.corners.get(deck);
  return [view.x + (left + x) * view.scale, view.y + (bottom - y) * view.scale];
}

// A cleared canvas, in CSS pixels but as sharp as the screen.
function blank(canvas) {
  const [width, height] = [view.width, view.height].map(side => Math.round(side * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext("2d");
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, view.width, view.height);
  pen.lineJoin = "round";
  return pen;
}
