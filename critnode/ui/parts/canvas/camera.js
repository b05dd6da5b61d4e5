// Maps the drawing's coordinates to the screen.
const GAP = 60;
const clamp = (value, low, high) => Math.min(high, Math.max(low, value));

function bounds(points) {
  let [left, right, top, bottom] = points.length ? [Infinity, -Infinity, Infinity, -Infinity] : [0, 0, 0, 0];
  for (const { x, y, radius = 0 } of points) {
    [left, right] = [Math.min(left, x - radius), Math.max(right, x + radius)];
    [top, bottom] = [Math.min(top, y - radius), Math.max(bottom, y + radius)];
  }
  return [left, right, top, bottom];
}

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

  // Puts a point of the drawing at a point of the screen.
  aim(point, screen, scale) {
    this.scale = clamp(scale, 0.0002, 40);
    this.pan(screen.x - this.toScreen(point).x, screen.y - this.toScreen(point).y);
  }

  zoom(factor, about) {
    this.aim(this.toDrawing(about), about, this.scale * factor);
  }

  // `lettering` is the further room, in pixels, that the names need on the right.
  fit(points, width, height, large, lettering = 0) {
    const [left, right, top, bottom] = bounds(points);
    const margin = large ? 1.3 : width < 480 ? 0.6 : 1;
    const room = [(width - 88 * margin - lettering) / (right - left || 1), (height - 72 * margin) / (bottom - top || 1)];
    const scale = points.length ? Math.min(...room, large ? 1.9 : 1.4) : 1;
    this.aim({ x: (left + right) / 2, y: (top + bottom) / 2 }, { x: (width - lettering) / 2, y: height / 2 - 2 }, scale);
    this.automatic = true;
  }
}
