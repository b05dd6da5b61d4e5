// The scene as it is on screen: what Python sent, with the edits that it has not answered yet.
class Picture {
  constructor(scene, pending) {
    this.nodes = scene.nodes.map((node) => ({ label: node.name, colour: scene.grey, ...node, around: [] }));
    this.byName = new Map(this.nodes.map((node) => [node.name, node]));
    const ends = (item) => ({ ...item, a: this.nodes[item.a], b: this.nodes[item.b] });
    this.edges = scene.edges.map((edge) => ({ colour: scene.grey, ...ends(edge) }));
    this.pairs = scene.pairs.map(ends);
    this.grey = scene.grey;
    for (const { event } of pending) this.anticipate(event);
    for (const { a, b } of this.edges) a.around.push(b), b.around.push(a);
  }

  anticipate(event) {
    const join = (u, v) => {
      const [a, b] = [this.byName.get(u), this.byName.get(v)];
      if (a && b) this.edges.push({ a, b, colour: this.grey });
    };
    if (event.type === "add" && !this.byName.has(event.name)) {
      const node = { name: event.name, label: event.name, x: event.x, y: event.y, colour: this.grey, around: [] };
      this.nodes.push(node);
      this.byName.set(node.name, node);
      join(event.parent, event.name);
    } else if (event.type === "join") {
      join(event.u, event.v);
    } else if (event.type === "move" && this.byName.has(event.node)) {
      Object.assign(this.byName.get(event.node), { x: event.x, y: event.y });
    }
  }

  freeName() {
    let number = this.nodes.length + 1;
    while (this.byName.has(String(number))) number++;
    return String(number);
  }

  // A node's name or an edge's two, as Python knows the element.
  find(element) {
    if (!Array.isArray(element)) return this.byName.get(element);
    return this.edges.find(({ a, b }) => element.includes(a.name) && element.includes(b.name));
  }

  nodeAt(point, slack) {
    const gap = (node) => Math.hypot(node.at.x - point.x, node.at.y - point.y) - node.r;
    return nearest(this.nodes, gap, slack);
  }

  edgeAt(point, slack) {
    const gap = ({ a, b }) => {
      const [dx, dy] = [b.at.x - a.at.x, b.at.y - a.at.y];
      const along = clamp(((point.x - a.at.x) * dx + (point.y - a.at.y) * dy) / (dx * dx + dy * dy || 1), 0, 1);
      return Math.hypot(a.at.x + along * dx - point.x, a.at.y + along * dy - point.y);
    };
    return nearest(this.edges, gap, slack);
  }

  // Marks keep a readable size at any zoom, and the ones that matter most shrink least.
  project(camera, large) {
    const usual = clamp(camera.scale * GAP * (large ? 0.34 : 0.28), 1.8, large ? 22 : 16);
    for (const node of this.nodes) {
      node.at = camera.toScreen(node);
      node.r = node.radius ? Math.max(2, node.radius * camera.scale) : usual;
      if (node.removed) node.r = Math.max(usual, this.nodes.length > 1500 ? 4.5 : 6);
      else if (node.important || node.protected) node.r = Math.max(usual, 3);
    }
    return usual;
  }
}

const elementOf = (item) => (item.a ? [item.a.name, item.b.name] : item.name);

function nearest(items, gap, slack) {
  let [best, least] = [null, slack];
  for (const item of items) {
    const distance = gap(item);
    if (distance <= least) [best, least] = [item, distance];
  }
  return best;
}
