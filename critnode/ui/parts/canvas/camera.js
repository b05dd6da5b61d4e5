// Maps the drawing's coordinates to the screen.
const GAP = 60;
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

class Camera {
  x = 0;
  y = 0;
  scale = 1;
  // Until the user takes over, a change of size fits the drawing again.
  automatic = true;

  toScreen(point) {
    return { x: this.x + point.x * this.scale, y: this.y + point.y * this.scale };
  }

  toDrawing(point) {
    return { x: (point.x - this.x) / this.scale, y: (point.y - this.y) / this.scale };
  }

  pan(dx, dy) {
    this.x += dx;
    this.y += dy;
    this.automatic = false;
  }

  zoom(factor, about) {
    const fixed = this.toDrawing(about);
    this.scale = clamp(this.scale * factor, 0.002, 6);
    this.pan(about.x - this.toScreen(fixed).x, about.y - this.toScreen(fixed).y);
  }

  fit(nodes, width, height, large) {
    const span = (axis) => {
      if (!nodes.length) return [0, 0];
      const low = Math.min(...nodes.map((node) => node[axis] - (node.radius ?? 0)));
      return [low, Math.max(...nodes.map((node) => node[axis] + (node.radius ?? 0)))];
    };
    const [[left, right], [top, bottom]] = [span("x"), span("y")];
    const margin = large ? 1.3 : 1;
    const room = [(width - 88 * margin) / (right - left || 1), (height - 76 * margin) / (bottom - top || 1)];
    this.scale = nodes.length ? clamp(Math.min(...room), 0.002, large ? 1.9 : 1.4) : 1;
    this.x = width / 2 - ((left + right) / 2) * this.scale;
    this.y = height / 2 - 6 - ((top + bottom) / 2) * this.scale;
    this.automatic = true;
  }
}
