// Where each person is, and their risk, at any tick.

const data = JSON.parse(document.getElementById("data").textContent);
const walk = {};

// The reverse of `_packed` in player.py.
async function unpack(text) {
  const letters = atob(text);
  const packed = new Uint8Array(letters.length).map((_, i) => letters.charCodeAt(i));
  const stream = new Blob([packed]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());
  const n = bytes.length / 4;
  const numbers = new Int32Array(n);
  for (let i = 0, sum = 0; i < n; i++) {
    const folded = bytes[i] | bytes[n + i] << 8 | bytes[2 * n + i] << 16 | bytes[3 * n + i] << 24;
    numbers[i] = sum += (folded >>> 1) ^ -(folded & 1);
  }
  return numbers;
}

async function loadWalk() {
  for (const [name, text] of Object.entries(data.walk)) walk[name] = await unpack(text);
  walk.rowOfCell = new Int32Array((walk.cell.at(-1) ?? 0) + 1);
  walk.cell.forEach((cell, row) => { walk.rowOfCell[cell] = row; });
}

function placeAt(person, tick) {
  let move = walk.firstMove[person];
  for (let end = walk.firstMove[person + 1]; end - move > 1;) {
    const middle = (move + end) >> 1;
    if (walk.moveTick[middle] <= tick) move = middle;
    else end = middle;
  }
  const row = walk.rowOfCell[walk.moveCell[move]];
  return {
    x: walk.cellXCm[row] / 100,
    y: walk.cellYCm[row] / 100,
    room: data.ship.rooms[walk.cellRoom[row]],
    walking: walk.moveWalking[move] === 1,
    queueing: walk.moveWalking[move] === 2,
  };
}

function riskAt(person, tick) {
  return data.people[person].risks.findLast(([since]) => since <= tick)[1];
}

function everyoneAt(tick) {
  return data.people.map((_, person) => {
    const risk = riskAt(person, tick);
    const band = data.bands.findIndex(({ up_to }) => risk <= up_to);
    return { person, risk, band, ...placeAt(person, tick) };
  });
}
