// Draws a projected picture. `look` holds the theme's colours and what is selected or pointed at.
function paint(pen, picture, look) {
  const width = clamp(look.radius / 6, 0.8, 3);
  const away = (node) => look.group !== null && node.group !== look.group;
  const strength = (mark, elsewhere) => (elsewhere ? 0.13 : mark.dim ? 0.25 : 1);
  pen.lineJoin = "round";

  for (const pair of picture.pairs) paintPair(pen, pair, look);
  for (const edge of picture.edges) {
    pen.globalAlpha = strength(edge, away(edge.a) || away(edge.b));
    paintEdge(pen, edge, width, look);
  }
  if (look.tether) stroke(pen, look.tether.from, look.tether.to, look.accent, 2, [5, 4]);
  const visible = picture.nodes.filter(
    ({ at, r }) => at.x > -r && at.y > -r && at.x < look.width + r && at.y < look.height + r,
  );
  for (const onTop of [false, true]) {
    for (const node of visible) {
      if (Boolean(node.removed) !== onTop) continue;
      pen.globalAlpha = strength(node, away(node));
      paintNode(pen, node, look);
    }
  }
  for (const edge of picture.edges.filter((each) => each.removed)) {
    pen.globalAlpha = strength(edge, look.group !== null);
    paintShortCut(pen, edge, look);
  }
  paintLabels(pen, visible, picture, look, (mark, node) => strength(mark, away(node)));
  pen.globalAlpha = 1;
}

function stroke(pen, from, to, colour, width, dash = []) {
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.lineTo(to.x, to.y);
  outline(pen, colour, width, dash);
}

function outline(pen, colour, width, dash = []) {
  pen.strokeStyle = colour;
  pen.lineWidth = width;
  pen.setLineDash(dash);
  pen.stroke();
}

function faded(pen, share, draw) {
  const before = pen.globalAlpha;
  pen.globalAlpha *= share;
  draw();
  pen.globalAlpha = before;
}

function circle(pen, { x, y }, r) {
  pen.beginPath();
  pen.arc(x, y, r, 0, 2 * Math.PI);
}

function fill(pen, colour) {
  pen.fillStyle = colour;
  pen.fill();
}

const middle = ({ a, b }) => ({ x: (a.at.x + b.at.x) / 2, y: (a.at.y + b.at.y) / 2 });

function bent(pair, share) {
  const [from, to, mid] = [pair.a.at, pair.b.at, middle(pair)];
  return { x: mid.x + (from.y - to.y) * share, y: mid.y + (to.x - from.x) * share };
}

function paintPair(pen, pair, look) {
  const [from, to, pull] = [pair.a.at, pair.b.at, bent(pair, 1 / 4)];
  pen.globalAlpha = pair.connected ? 0.85 : 0.5;
  pen.beginPath();
  pen.moveTo(from.x, from.y);
  pen.quadraticCurveTo(pull.x, pull.y, to.x, to.y);
  outline(pen, look.text, 1.4, pair.connected ? [] : [2, 4]);
}

function paintEdge(pen, edge, width, look) {
  const [from, to] = [edge.a.at, edge.b.at];
  if (edge.halo) faded(pen, 0.6, () => stroke(pen, from, to, edge.halo, width * 2.5 + 6));
  if (edge === look.selected || edge === look.hovered) {
    faded(pen, edge === look.selected ? 0.4 : 0.2, () => stroke(pen, from, to, look.accent, width * 2 + 8));
  }
  if (edge.removed) stroke(pen, from, to, edge.colour, width * 1.3 + 1.6, [width * 2 + 3, width + 2.5]);
  else faded(pen, edge.lost ? 0.5 : 0.85, () => stroke(pen, from, to, edge.colour, edge.lost ? Math.max(0.8, width * 0.55) : width));
  if (edge.protected) {
    circle(pen, middle(edge), Math.max(3, look.radius * 0.38));
    fill(pen, look.background);
    outline(pen, look.text, 1.6);
  }
}

// A removed edge too short for its dashes to show gets a bar across it.
function paintShortCut(pen, edge, look) {
  const [dx, dy, mid] = [edge.b.at.x - edge.a.at.x, edge.b.at.y - edge.a.at.y, middle(edge)];
  const length = Math.hypot(dx, dy) || 1;
  if (length - edge.a.r - edge.b.r > 16) return;
  const end = (reach) => ({ x: mid.x - (dy / length) * reach, y: mid.y + (dx / length) * reach });
  stroke(pen, end(-8), end(8), look.background, 6);
  stroke(pen, end(-7), end(7), edge.colour, 3.5);
}

function paintNode(pen, node, look) {
  const { at, r } = node;
  const reach = node.important ? r * 1.3 : r;
  const glow = (colour, share, extra) => faded(pen, share, () => (circle(pen, at, reach + extra), fill(pen, colour)));
  if (node.halo) glow(node.halo, 0.65, 3 + r * 0.3);
  if (node === look.selected || node === look.hovered) glow(look.accent, node === look.selected ? 0.4 : 0.2, 7);
  if (node.protected) {
    circle(pen, at, reach + clamp(r * 0.25, 2, 4));
    outline(pen, look.text, clamp(r / 7, 1, 2));
  }
  if (node.important) {
    pen.beginPath();
    for (const [dx, dy] of [[0, -1], [1, 0], [0, 1], [-1, 0]]) pen.lineTo(at.x + dx * reach, at.y + dy * reach);
    pen.closePath();
  } else {
    circle(pen, at, r);
  }
  fill(pen, node.removed ? look.background : node.colour);
  if (!node.removed) return;
  const [arm, width] = [r * 0.45, clamp(r / 5, 1.4, 3)];
  outline(pen, node.colour, width);
  for (const side of [-arm, arm]) {
    stroke(pen, { x: at.x - arm, y: at.y - side }, { x: at.x + arm, y: at.y + side }, node.colour, width);
  }
}

function isLight(colour) {
  const [red, green, blue] = colour.startsWith("#")
    ? [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16))
    : colour.match(/[\d.]+/g).map(Number);
  return 0.299 * red + 0.587 * green + 0.114 * blue > 135;
}

// Labels thin out by themselves: the most telling go first, and none may cover another or a node.
function paintLabels(pen, nodes, { edges, pairs }, look, strength) {
  const size = look.large ? 18 : look.radius < 7 ? 11 : 13;
  const space = new Space(look);
  for (const { at, r } of nodes) if (r >= 6) space.take(at.x - r * 0.8, at.y - r * 0.8, r * 1.6, r * 1.6);
  Object.assign(pen, { textAlign: "center", textBaseline: "middle" });
  pen.setLineDash([]);

  const write = (text, { x, y }, gap, sides, colour, height, weight = 400) => {
    pen.font = `${weight} ${height}px ${look.font}`;
    const wide = pen.measureText(text).width;
    for (const [dx, dy] of sides) {
      const [cx, cy] = [x + dx * gap + Math.sign(dx) * (wide / 2 + 3), y + dy * gap + Math.sign(dy) * (height / 2 + 2)];
      if (!space.claim(cx - wide / 2 - 1, cy - height / 2 + 1, wide + 2, height - 2)) continue;
      Object.assign(pen, { strokeStyle: look.background, lineWidth: 3.5, fillStyle: colour });
      pen.strokeText(text, cx, cy);
      return pen.fillText(text, cx, cy);
    }
  };
  const reach = (node) => node.r * (node.important ? 1.3 : 1) + (node.halo ? 3 + node.r * 0.3 : node.protected ? 4 : 0);
  const urgency = (node) => (node.removed ? 1e6 : 0) + (node.halo ? 1e5 : 0) + (node.radius ?? node.around.length);
  const ranked = [...nodes].sort((p, q) => urgency(q) - urgency(p));
  const roomy = look.radius >= 6 || nodes.length <= 60;

  const named = roomy ? ranked : ranked.filter((node) => node.removed || node.halo || node.radius).slice(0, 60);
  const fits = (node) => {
    const inner = Math.min(size, node.r * 1.2);
    pen.font = `600 ${inner}px ${look.font}`;
    return inner >= 9 && pen.measureText(node.label).width <= node.r * 1.7;
  };
  // A mix of names inside and beside their nodes is harder to read than either.
  const inside = named.filter(fits).length >= 0.8 * named.length;

  for (const node of named) {
    pen.globalAlpha = strength(node, node);
    if (!node.removed && (inside || node.radius) && fits(node)) {
      // A dimmed node is mostly background, so its name takes the page's ink.
      if (node.dim) pen.globalAlpha = 0.55;
      pen.fillStyle = node.dim ? look.text : isLight(node.colour) ? "#111" : "#fff";
      pen.fillText(node.label, node.at.x, node.at.y + 0.5);
    } else {
      const letters = [...node.label];
      const text = letters.length > 24 ? `${letters.slice(0, 23).join("")}…` : node.label;
      write(text, node.at, reach(node), clearSides(node, SIDES), look.text, size, node.removed ? 700 : 400);
    }
  }
  if (!roomy) return;
  const small = look.radius >= 12 ? size : size - 1;
  for (const node of ranked.filter((each) => each.note)) {
    pen.globalAlpha = strength(node, node);
    write(node.note, node.at, reach(node), clearSides(node, [SIDES[2], ...SIDES]), look.text, small);
  }
  for (const edge of edges.filter((each) => each.note)) {
    pen.globalAlpha = (edge.lost ? 0.55 : 1) * strength(edge, edge.a);
    const across = clearSides({ at: middle(edge), around: [edge.a, edge.b] }, SIDES);
    const sides = edge.protected || edge.removed ? across : [[0, 0], ...across];
    write(edge.note, middle(edge), edge.protected ? 6 : 3, sides, look.text, small);
  }
  for (const pair of pairs.filter((each) => each.note)) {
    pen.globalAlpha = pair.connected ? 1 : 0.6;
    write(pair.note, bent(pair, 1 / 8), 2, [[0, 0], ...SIDES], look.text, small);
  }
}

const SIDES = [[0, 1], [0, -1], [1, 0], [-1, 0], [0.7, -0.7], [-0.7, -0.7], [0.7, 0.7], [-0.7, 0.7]];

// The sides in their order, but those where a label would lie on one of the node's edges last.
function clearSides({ at, around }, sides) {
  const along = ([dx, dy], { x, y }) => (dx * (x - at.x) + dy * (y - at.y)) / Math.hypot(x - at.x, y - at.y);
  // Text is wider than tall, so above and below it needs a wider berth.
  const crossed = (side) => around.some((other) => along(side, other.at) > (side[0] ? 0.88 : 0.6));
  return [...sides.filter((side) => !crossed(side)), ...sides.filter(crossed)];
}

// Which parts of the canvas are taken, in squares of three pixels.
class Space {
  constructor({ width, height }) {
    Object.assign(this, { width, height, taken: new Set() });
  }

  squares(x, y, width, height) {
    const found = [];
    for (let i = Math.floor(x / 3); i * 3 < x + width; i++) {
      for (let j = Math.floor(y / 3); j * 3 < y + height; j++) found.push(i * 4096 + j);
    }
    return found;
  }

  take(...box) {
    for (const square of this.squares(...box)) this.taken.add(square);
  }

  claim(x, y, width, height) {
    if (x < 0 || y < 0 || x + width > this.width || y + height > this.height) return false;
    if (this.squares(x, y, width, height).some((square) => this.taken.has(square))) return false;
    this.take(x, y, width, height);
    return true;
  }
}
