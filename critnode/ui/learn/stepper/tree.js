// The tree beside the tables: the parts that a table covers, and one partial answer.
class TreeView {
  constructor(box, pick) {
    [this.surface, this.legend] = [box.querySelector("canvas"), box.querySelector(".legend")];
    const under = (event) => this.picture?.nodeAt({ x: event.offsetX, y: event.offsetY }, 4);
    this.surface.onclick = (event) => under(event) && pick(under(event).name);
    this.surface.onpointermove = (event) => {
      const node = under(event);
      this.surface.style.cursor = node ? "pointer" : "";
      this.surface.title = node ? `Go to the table of ${node.label || "this node"}` : "";
    };
  }

  show(run, view, large) {
    const { table, phase } = view;
    const whole = phase !== "fill";
    const inside = (node) => whole || table.part.includes(node.name);
    const gone = new Set(view.removed);
    const { grey, removed: red, pieces } = run.colours;
    const picture = new Picture({ ...run.tree, grey }, []);
    for (const node of picture.nodes) {
      Object.assign(node, { removed: gone.has(node.name), dim: !inside(node), piece: [node] });
    }
    for (const edge of picture.edges) {
      edge.dim = edge.a.dim || edge.b.dim;
      // The answer maps each removed new node back to the edge that it stood for.
      edge.removed = gone.has(edge.element ?? (phase === "answer" ? edge.half : undefined));
      edge.lost = !edge.removed && (edge.a.removed || edge.b.removed);
      if (edge.dim || edge.removed || edge.lost) continue;
      const merged = [...edge.a.piece, ...edge.b.piece];
      for (const node of merged) node.piece = merged;
    }
    // The first colour is kept for the piece at the root; the second would vanish on the child's band.
    const attached = whole || table.formula === "forest" ? null : picture.nodes[table.node].piece;
    const palette = whole ? pieces : pieces.slice(2);
    const others = [...new Set(picture.nodes.map((node) => node.piece))].filter((p) => p !== attached && p.length > 1);
    for (const node of picture.nodes) {
      const own = node.piece === attached ? pieces[0] : palette[others.indexOf(node.piece) % palette.length];
      node.colour = node.removed ? red : view.secret ? grey : (own ?? grey);
    }
    for (const edge of picture.edges) edge.colour = edge.removed ? red : edge.lost || edge.dim ? grey : edge.a.colour;
    for (const pair of picture.pairs) pair.connected = pair.a.piece === pair.b.piece;
    Object.assign(this, { picture, view, large });
    this.describe(pieces[0], attached);
    this.paint();
  }

  // The nodes of each source table, under the name of its colour.
  bands() {
    const { table, phase } = this.view;
    if (phase === "answer" || phase === "read-out") return {};
    return { rest: table.part.filter((v) => !table.brought.includes(v)), below: table.brought };
  }

  describe(blue, attached) {
    const { picture, view } = this;
    const { rest, below } = this.bands();
    const forest = view.table.formula === "forest";
    const entries = [
      [below?.length, '<u class="below"></u>', forest ? "the tree added" : "subtree of <i>a<sub>i</sub></i>"],
      [rest?.length, '<u class="rest"></u>', forest ? "the trees before" : "<i>a</i> so far"],
      [attached && !attached[0].removed && !view.secret, `<s style="background:${blue}"></s>`, "attached to <i>a</i>"],
      [picture.nodes.some((node) => node.new), '<s class="new"></s>', "new node"],
      [picture.nodes.some((node) => node.important), '<s class="important"></s>', "important"],
      [picture.pairs.length, '<s class="pair"></s>', "listed pair"],
    ];
    this.legend.innerHTML = entries.map(([shown, mark, words]) => (shown ? `<span>${mark}<span>${words}</span></span>` : "")).join("");
  }

  // Width and height stretch apart: a tree hung from a leaf is deep, and a star is flat.
  place(width, height) {
    const { nodes } = this.picture;
    const axis = (name, room, margin, most) => {
      const values = nodes.map((node) => node[name]);
      const [low, high] = [Math.min(...values), Math.max(...values)];
      const scale = Math.min(most, (room - 2 * margin) / (high - low || 1));
      return (node) => room / 2 + (node[name] - (low + high) / 2) * scale;
    };
    const [x, y] = [axis("x", width, 40, 1.6), axis("y", height, 32, 1.4)];
    for (const node of nodes) node.at = { x: x(node), y: y(node) };
    const gaps = nodes.flatMap((p, i) => nodes.slice(0, i).map((q) => Math.hypot(p.at.x - q.at.x, p.at.y - q.at.y)));
    const subdivided = nodes.some((node) => node.new);
    const share = subdivided ? 0.5 : 0.36;
    const radius = clamp(Math.min(...gaps) * share, 6, this.large ? 19 : 15);
    for (const node of nodes) node.r = node.new ? radius * (node.removed ? 0.65 : 0.42) : radius;
    // A node with a size of its own keeps its name inside, however small the new nodes are.
    if (subdivided) for (const node of nodes) node.radius = node.r;
    return radius;
  }

  paint() {
    const { surface, picture, view, large } = this;
    const [width, height, style] = [surface.clientWidth, surface.clientHeight, getComputedStyle(surface)];
    if (!picture || !width) return;
    Object.assign(surface, { width: width * devicePixelRatio, height: height * devicePixelRatio });
    const [pen, radius] = [surface.getContext("2d"), this.place(width, height)];
    pen.scale(devicePixelRatio, devicePixelRatio);
    const look = { width, height, radius, large, group: null, text: style.color, font: style.fontFamily };
    look.background = style.backgroundColor;
    const bands = Object.entries(this.bands());
    for (const [name, members] of bands) this.band(pen, members, style.getPropertyValue(`--${name}`), radius);
    paint(pen, picture, look);
    if (bands.length && view.table.formula !== "forest") {
      this.tag(pen, view.table.node, "", look);
      if (view.table.child !== null) this.tag(pen, view.table.child, "i", look);
    }
    // Browser tests read these.
    const names = (nodes) => nodes.map((node) => node.label).join("");
    surface.dataset.lit = bands.map(([, members]) => names(members.map((v) => picture.nodes[v]))).join("+");
    surface.dataset.removed = [
      ...picture.nodes.filter((node) => node.removed && !node.new).map((node) => node.label),
      ...picture.edges.filter((edge) => edge.removed).map((edge) => names([edge.a, edge.b])),
    ].join();
  }

  band(pen, members, colour, radius) {
    const segments = [
      ...members.map((v) => ({ a: this.picture.nodes[v], b: this.picture.nodes[v] })),
      ...this.picture.edges.filter(({ a, b }) => members.includes(a.name) && members.includes(b.name)),
    ];
    pen.save();
    pen.beginPath();
    for (const { a, b } of segments) {
      pen.moveTo(a.at.x, a.at.y);
      pen.lineTo(b.at.x + 0.01, b.at.y);
    }
    Object.assign(pen, { lineCap: "round", globalAlpha: 0.3 });
    outline(pen, colour, radius * 3.1);
    pen.restore();
  }

  // The recurrence's name for a node: a, with this index.
  tag(pen, element, index, look) {
    const { at, r } = this.picture.nodes[element];
    const [x, y, size] = [at.x - r - (index ? 9 : 4), at.y - r * 0.9 - 3, look.large ? 22 : 19];
    for (const [text, textAlign, share, drop] of [["a", "right", 1, 0], [index, "left", 0.72, 5]]) {
      Object.assign(pen, { textAlign, fillStyle: look.text, font: `italic 700 ${size * share}px Cambria, "Times New Roman", serif` });
      pen.fillText(text, x, y + drop);
    }
  }
}
