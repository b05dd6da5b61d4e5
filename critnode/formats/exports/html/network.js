// Python sends each element's shapes around its own centre; vis-network pans, zooms and drags.
const box = document.getElementById("network");
const tip = document.getElementById("tip");
const byId = new Map(nodes.map((node) => [node.id, node]));
let zoom = 1;

function paint(pen, shapes, x, y, { size = 1, words = false }) {
  pen.save();
  pen.translate(x, y);
  pen.scale(size, size);
  Object.assign(pen, { lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  for (const shape of shapes.filter((each) => "text" in each === words)) {
    pen.globalAlpha = shape.opacity;
    if (words) {
      if (shape.size * size * zoom < 6) continue;
      pen.font = `${shape.bold ? "bold " : ""}${shape.size}px Helvetica, Arial, sans-serif`;
      const wide = pen.measureText(shape.text).width;
      pen.fillStyle = "#ffffffd9";
      if (shape.backed) pen.fillRect(shape.at[0] - wide / 2, shape.at[1] - shape.size / 2, wide, shape.size);
      pen.fillStyle = shape.colour;
      pen.fillText(shape.text, ...shape.at);
      continue;
    }
    pen.beginPath();
    if (shape.radius) pen.arc(...shape.at, shape.radius, 0, 2 * Math.PI);
    for (const point of shape.points ?? []) pen.lineTo(...point);
    Object.assign(pen, { fillStyle: shape.fill, strokeStyle: shape.stroke, lineWidth: shape.width });
    if (shape.fill) pen.closePath(), pen.fill();
    if (shape.stroke) pen.stroke();
  }
  pen.restore();
}

// Marks keep a visible size when zoomed out, and removed ones shrink least.
const enlarged = (node) => Math.max(1, (node.removed ? 6 : 1.8) / (node.radius * zoom));

function ctxRenderer({ ctx, id, x, y }) {
  const node = byId.get(id);
  const size = enlarged(node);
  return {
    drawNode: () => paint(ctx, node.shapes, x, y, { size }),
    drawExternalLabel: () => paint(ctx, node.shapes, x, y, { size, words: true }),
    nodeDimensions: { width: 2 * node.radius * size, height: 2 * node.radius * size },
  };
}

const lines = new vis.DataSet(edges.map(({ shapes, tip, ...edge }, id) => ({ ...edge, id })));
const network = new vis.Network(
  box,
  { nodes: nodes.map(({ id, x, y, radius }) => ({ id, x, y, size: radius })), edges: lines },
  {
    physics: false,
    layout: { improvedLayout: false },
    nodes: { shape: "custom", ctxRenderer },
    edges: { smooth: false, chosen: false, font: { size: 11, face: "Helvetica, Arial, sans-serif" } },
    interaction: { hover: true, hoverConnectedEdges: false, selectConnectedEdges: false },
  },
);

network.on("beforeDrawing", () => (zoom = network.getScale()));
network.on("afterDrawing", (pen) => {
  for (const edge of edges.filter((each) => each.shapes?.length)) {
    const [a, b] = [network.getPosition(edge.from), network.getPosition(edge.to)];
    for (const words of [false, true]) paint(pen, edge.shapes, (a.x + b.x) / 2, (a.y + b.y) / 2, { words });
  }
  document.body.dataset.drawn = nodes.length;
});

function point(item, pointer) {
  tip.hidden = !item?.tip;
  if (tip.hidden) return;
  item.tip.forEach((text, i) => (tip.children[i].textContent = text));
  Object.assign(tip.style, { left: 0, top: 0 });
  tip.style.left = `${Math.min(pointer.DOM.x + 14, box.clientWidth - tip.offsetWidth - 4)}px`;
  tip.style.top = `${Math.min(pointer.DOM.y + 14, box.clientHeight - tip.offsetHeight - 4)}px`;
}

network.on("hoverNode", ({ node, pointer }) => point(byId.get(node), pointer));
network.on("hoverEdge", ({ edge, pointer }) => point(edges[edge], pointer));
// A finger cannot hover.
network.on("click", (tap) => point(byId.get(tap.nodes[0]) ?? edges[tap.edges[0]], tap.pointer));
for (const event of ["blurNode", "blurEdge", "dragStart", "zoom"]) network.on(event, () => point());

function fit() {
  if (!nodes.length) return;
  const places = Object.values(network.getPositions());
  const [xs, ys] = [places.map(({ x }) => x), places.map(({ y }) => y)];
  const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const scale = Math.min(1.6, (box.clientWidth - 24) / (right - left + 140), (box.clientHeight - 24) / (bottom - top + 90));
  network.moveTo({ position: { x: (left + right) / 2, y: (top + bottom) / 2 }, scale });
}

document.getElementById("fit").onclick = fit;
network.once("afterDrawing", fit);
