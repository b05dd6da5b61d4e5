// A smooth move of the camera to another place.
const FLIGHT_TIME = 450;

class Flight {
  constructor(camera, target, centre) {
    Object.assign(this, { camera, target, centre, from: Object.assign(new Camera(), camera) });
    this.start = performance.now() - (matchMedia("(prefers-reduced-motion: reduce)").matches ? FLIGHT_TIME : 0);
  }

  // False once it has landed.
  advance() {
    const { camera, from, target, centre } = this;
    const time = (performance.now() - this.start) / FLIGHT_TIME;
    if (time >= 1) return this.land(), false;
    const share = time * time * (3 - 2 * time);
    const [p, q, scale] = [from.toDrawing(centre), target.toDrawing(centre), from.scale * (target.scale / from.scale) ** share];
    // The goal glides to the middle of the screen, however much the scale changes on the way.
    const left = (1 - share) * Math.min(1, from.scale / scale);
    camera.aim({ x: q.x + (p.x - q.x) * left, y: q.y + (p.y - q.y) * left }, centre, scale);
    return true;
  }

  land() {
    Object.assign(this.camera, this.target);
  }
}

// A camera close enough to `item` to read the names around it; the present one if they can be read already.
function cameraOn(item, picture, camera, centre) {
  const ends = item.a ? [item.a, ...(item.bends ?? []), item.b] : [item];
  const target = Object.assign(new Camera(), camera);
  const inView = ends.map((end) => camera.toScreen(end)).every(({ x, y }) => Math.abs(x - centre.x) < centre.x - 10 && Math.abs(y - centre.y) < centre.y - 10);
  if (inView && (picture.radius >= 7 || picture.nodes.length <= 60)) return target;
  const [left, right, top, bottom] = bounds(ends);
  const whole = Math.min(centre.x / (right - left), centre.y / (bottom - top)) * 1.4;
  target.aim({ x: (left + right) / 2, y: (top + bottom) / 2 }, centre, Math.min(whole, Math.max(camera.scale, 36 / picture.spacing)));
  return target;
}
