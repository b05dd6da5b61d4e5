// The painted picture, kept off screen. Pointing redraws only what lies over it, and while a large picture
// is panned or zoomed it is shifted as it stands, and painted again once the camera rests.
const HEAVY_FROM = 2500;
const REST = 140;

class Backdrop {
  sheet = document.createElement("canvas");

  // `content` lists whatever, besides the camera, changes the painting.
  show(pen, camera, { width, height }, content, marks, draw, again) {
    const same = content.every((part, i) => part === this.content?.[i]);
    const pose = { x: camera.x, y: camera.y, scale: camera.scale };
    const differs = (other) => ["x", "y", "scale"].some((name) => other[name] !== pose[name]);
    if (same && marks > HEAVY_FROM && differs(this.latest)) {
      clearTimeout(this.timer);
      this.timer = setTimeout(() => ((this.timer = null), again()), REST);
    }
    if (!same || (differs(this.pose) && !this.timer)) {
      Object.assign(this.sheet, { width: width * devicePixelRatio, height: height * devicePixelRatio });
      const own = this.sheet.getContext("2d");
      own.scale(devicePixelRatio, devicePixelRatio);
      draw(own);
      Object.assign(this, { content, pose });
    }
    this.latest = pose;
    this.current = !differs(this.pose);
    const factor = pose.scale / this.pose.scale;
    const [wide, tall] = [this.sheet.width, this.sheet.height].map((pixels) => (pixels / devicePixelRatio) * factor);
    pen.drawImage(this.sheet, pose.x - this.pose.x * factor, pose.y - this.pose.y * factor, wide, tall);
  }
}
