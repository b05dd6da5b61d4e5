// The canvas with its toolbar and legend. Users' text only ever goes through textContent and fillText.
const TOOLS = {
  select: ["Select", "Click to select, drag a node to move it, double-click to rename it."],
  draw: ["Draw", "Click to add a node. Drag from a node to join it to another, or to grow a child."],
  erase: ["Erase", "Click a node or an edge to erase it."],
  important: ["Important", "Click a node to add it to the important set, or to take it out."],
  protected: ["Protect", "Click a node or an edge that may not be removed."],
  pair: ["Pair", "Click two nodes to list their pair, or to take it off the list."],
};
const ICONS = {
  undo: ["Undo", "M8 5 4 9l4 4M4 9h8a4 4 0 0 1 0 8H9"],
  redo: ["Redo", "m12 5 4 4-4 4m4-4H8a4 4 0 0 0 0 8h3"],
  out: ["Zoom out", "M5 10h10"],
  in: ["Zoom in", "M5 10h10M10 5v10"],
  fit: ["Fit to the window", "M4 8V4h4m4 0h4v4m0 4v4h-4m-4 0H4v-4"],
};
// Outlives a page switch, so that zoom and tool are as they were left.
const remembered = (window.critnodeViews ??= new Map());

function make(tag, className, parent, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

class View {
  outbox = new Outbox();
  hovered = null;
  group = null;
  firstOfPair = null;

  constructor(parent, key) {
    if (!remembered.has(key)) remembered.set(key, { camera: new Camera(), tool: "select" });
    this.memory = remembered.get(key);
    this.root = make("div", "critnode-canvas", parent);
    Object.assign(this.root, { view: this }).dataset.key = key;
    this.buildToolbar();
    this.stage = make("div", "stage", this.root);
    this.surface = Object.assign(make("canvas", "", this.stage), { tabIndex: 0, role: "img" });
    [this.tip, this.notice, this.empty] = ["tip", "notice", "empty"].map((name) => make("div", name, this.stage));
    this.notice.role = "alert";
    const zoom = make("div", "zoom", this.stage);
    const centre = () => ({ x: this.stage.clientWidth / 2, y: this.stage.clientHeight / 2 });
    this.icon("out", zoom, () => this.camera.zoom(1 / 1.4, centre()));
    this.icon("in", zoom, () => this.camera.zoom(1.4, centre()));
    this.icon("fit", zoom, () => this.fit());
    const footer = make("div", "footer", this.root);
    [this.legend, this.hint] = ["legend", "hint"].map((name) => make("div", name, footer));
    this.gestures = new Gestures(this);
    this.watch();
  }

  get camera() {
    return this.memory.camera;
  }

  get editable() {
    return this.data.tools.includes("draw");
  }

  get tool() {
    return this.data.tools.includes(this.memory.tool) ? this.memory.tool : "select";
  }

  buildToolbar() {
    this.toolbar = make("div", "toolbar", this.root);
    this.buttons = {};
    for (const [tool, [label, hint]] of Object.entries(TOOLS)) {
      this.buttons[tool] = Object.assign(make("button", "tool", this.toolbar, label), { title: hint });
      this.buttons[tool].onclick = () => {
        [this.memory.tool, this.firstOfPair] = [tool, null];
        this.refresh();
      };
    }
    make("span", "spacer", this.toolbar);
    for (const type of ["undo", "redo"]) this.buttons[type] = this.icon(type, this.toolbar, () => this.emit({ type }));
  }

  icon(name, parent, action) {
    const [title, path] = ICONS[name];
    const button = Object.assign(make("button", "icon", parent), { title, ariaLabel: title });
    button.innerHTML = `<svg viewBox="0 0 20 20"><path d="${path}"/></svg>`;
    button.onclick = () => (action(), this.requestPaint());
    return button;
  }

  watch() {
    new ResizeObserver(() => {
      if (this.camera.automatic) this.fit();
      this.paint();
    }).observe(this.stage);
    const light = ({ detail }) => {
      if (detail.key !== this.root.dataset.key) return;
      this.group = detail.group;
      this.paint();
    };
    window.addEventListener("critnode-component", light);
    // Streamlit announces neither a change of theme nor the end of a component for certain.
    const timer = setInterval(() => {
      if (this.root.isConnected) return this.root.dataset.ink === getComputedStyle(this.root).color || this.paint();
      clearInterval(timer);
      this.outbox.close();
      window.removeEventListener("critnode-component", light);
    }, 500);
  }

  update(data, send) {
    const isNew = data.notice && data.notice.id !== this.data?.notice?.id;
    this.data = data;
    this.outbox.send = send;
    this.outbox.acknowledge(data.acknowledged);
    this.root.style.height = typeof data.height === "number" ? `${data.height}px` : data.height;
    this.root.classList.toggle("large", data.large);
    this.surface.ariaLabel = data.description;
    this.legend.replaceChildren();
    for (const [symbol, colour, meaning] of data.scene.legend) {
      const entry = make("span", "", this.legend);
      make("i", symbol, entry).style.setProperty("--mark", colour);
      entry.append(meaning);
    }
    if (isNew) this.say(data.notice.text);
    if (this.editable && !data.scene.nodes.length) this.memory.tool = "draw";
    this.refresh();
  }

  refresh() {
    const { data, buttons, memory } = this;
    this.picture = new Picture(data.scene, this.outbox.pending);
    this.toolbar.hidden = !data.tools.length;
    for (const tool in TOOLS) {
      Object.assign(buttons[tool], { hidden: !data.tools.includes(tool), ariaPressed: String(tool === this.tool) });
    }
    const busy = this.outbox.pending.length > 0;
    [buttons.undo.disabled, buttons.redo.disabled] = data.history.map((possible) => !possible && !busy);
    this.hint.textContent = data.hint || (data.tools.length ? TOOLS[this.tool][1] : "");
    const invitation = this.editable ? "Click anywhere to add the first node." : "There is no tree yet.";
    this.empty.textContent = this.picture.nodes.length ? "" : invitation;
    const subject = data.view ?? data.scene.nodes.map((node) => [node.x, node.y]).join();
    if (subject !== memory.subject) this.fit();
    memory.subject = subject;
    this.paint();
  }

  fit() {
    this.camera.fit(this.picture.nodes, this.stage.clientWidth, this.stage.clientHeight, this.data.large);
  }

  emit(event) {
    if (!this.data.listens) return;
    // A drawing that is being changed must stay put, even if the window is resized.
    if (event.type === "add" || event.type === "move") this.camera.automatic = false;
    this.outbox.push(event);
    this.refresh();
  }

  selection() {
    const latest = this.outbox.pending.findLast(({ event }) => event.type === "select");
    return this.firstOfPair ?? (latest && this.data.tools.length ? latest.event.element : this.data.selected);
  }

  say(text) {
    this.notice.textContent = text;
    clearTimeout(this.noticeTimer);
    this.noticeTimer = setTimeout(() => (this.notice.textContent = ""), 6000);
  }

  hover(item, point) {
    const element = item ? elementOf(item) : null;
    const title = item && (item.label ?? element.join(" – "));
    this.tip.textContent = point && item ? [title, item.note].filter(Boolean).join(" · ") : "";
    if (point) {
      const left = Math.min(point.x + 14, this.stage.clientWidth - this.tip.offsetWidth - 4);
      Object.assign(this.tip.style, { left: `${left}px`, top: `${Math.max(2, point.y - 32)}px` });
    }
    this.surface.style.cursor = item && this.data.listens ? "pointer" : this.tool === "draw" ? "crosshair" : "grab";
    if (String(element) !== String(this.hovered)) this.requestPaint();
    this.hovered = element;
  }

  askName(node) {
    const input = Object.assign(make("input", "rename", this.stage), { value: node.name, ariaLabel: "New name" });
    Object.assign(input.style, { left: `${Math.max(0, node.at.x - 70)}px`, top: `${Math.max(0, node.at.y - 15)}px` });
    input.onkeydown = (event) => {
      event.stopPropagation();
      if (event.key === "Escape") input.value = node.name;
      if (event.key === "Escape" || event.key === "Enter") this.surface.focus();
    };
    input.onblur = () => {
      input.onblur = null;
      input.remove();
      if (input.value !== node.name) this.emit({ type: "rename", node: node.name, name: input.value });
    };
    input.focus();
    input.select();
  }

  requestPaint() {
    this.frame ??= requestAnimationFrame(() => {
      this.frame = null;
      this.paint();
    });
  }

  paint() {
    const { surface, picture, camera, gestures } = this;
    const [width, height, ratio] = [this.stage.clientWidth, this.stage.clientHeight, devicePixelRatio];
    const held = gestures.held();
    if (held && this.tool === "select") Object.assign(held, camera.toDrawing(gestures.press.point));
    const radius = picture.project(camera, this.data.large);
    const style = getComputedStyle(this.root);
    Object.assign(surface, { width: width * ratio, height: height * ratio });
    const pen = surface.getContext("2d");
    pen.scale(ratio, ratio);
    paint(pen, picture, {
      width,
      height,
      radius,
      large: this.data.large,
      text: style.color,
      background: style.backgroundColor,
      accent: style.accentColor,
      font: style.fontFamily,
      group: this.group,
      selected: picture.find(this.selection()),
      hovered: this.data.listens ? picture.find(this.hovered) : null,
      tether: held && this.tool === "draw" ? { from: held.at, to: gestures.press.point } : null,
    });
    // Browser tests and benchmarks read these.
    const removed = [...picture.nodes, ...picture.edges].filter((item) => item.removed).map(elementOf);
    Object.assign(this.root.dataset, {
      ink: style.color,
      nodes: picture.nodes.length,
      edges: picture.edges.length,
      removed: JSON.stringify(removed),
      lit: this.group ?? "",
      pending: this.outbox.pending.length,
    });
  }
}

export default function ({ parentElement, data, setStateValue }) {
  const content = JSON.parse(data);
  const view = parentElement.querySelector(".critnode-canvas")?.view ?? new View(parentElement, content.key);
  view.update(content, (events) => setStateValue("events", events));
}
