"use strict";

// Point 0 is the depot, and route r has the points firsts[r] + 1 to firsts[r + 1].
// Further depots follow, and then the unserved stops.
class RouteMap {
  constructor(canvas, data, colourOf) {
    Object.assign(this, { canvas, data, colourOf });
    this.hidden = new Set();
    this.lit = -1;
    this.showsTiles = false;
    this.tiles = new Map();
    this.routeCount = data.firsts.length - 1;
    this.fit();
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  pointsOf(route) {
    const { firsts } = this.data;
    return Array.from({ length: firsts[route + 1] - firsts[route] }, (_, k) => firsts[route] + 1 + k);
  }

  screenX(point) { return (this.data.points[2 * point] - this.x) * this.scale + this.width / 2; }
  screenY(point) { return (this.data.points[2 * point + 1] - this.y) * this.scale + this.height / 2; }

  measure() {
    this.width = this.canvas.clientWidth || 1;
    this.height = this.canvas.clientHeight || 1;
  }

  // To one route, or to all.
  fit(route) {
    const { points } = this.data;
    const shown = route === undefined ? Array(points.length / 2).keys() : this.pointsOf(route);
    let [left, top] = points, [right, bottom] = points;
    for (const point of shown) {
      left = Math.min(left, points[2 * point]);
      right = Math.max(right, points[2 * point]);
      top = Math.min(top, points[2 * point + 1]);
      bottom = Math.max(bottom, points[2 * point + 1]);
    }
    this.measure();
    this.x = (left + right) / 2;
    this.y = (top + bottom) / 2;
    this.scale = 0.88 * Math.min(this.width / (right - left), this.height / (bottom - top));
    if (!Number.isFinite(this.scale)) this.scale = this.wholeScale ?? 2 ** 22;
    if (route === undefined) this.wholeScale = this.scale;
    this.redraw();
  }

  zoom(factor, x = this.width / 2, y = this.height / 2) {
    const scale = Math.min(Math.max(this.scale * factor, this.wholeScale / 20), this.wholeScale * 1e6);
    this.x += (x - this.width / 2) * (1 / this.scale - 1 / scale);
    this.y += (y - this.height / 2) * (1 / this.scale - 1 / scale);
    this.scale = scale;
    this.redraw();
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y -= down / this.scale;
    this.redraw();
  }

  // The stop under the pointer; else a leg between two stops, for which `point` is undefined.
  find(x, y) {
    const { firsts } = this.data;
    let stop = null, leg = null, stopGap = 9, legGap = 5;
    if (Math.hypot(this.screenX(0) - x, this.screenY(0) - y) < 7) return { route: -1, point: 0 };
    for (let route = 0; route < this.routeCount; route++) {
      if (this.hidden.has(route)) continue;
      for (let point = firsts[route] + 1; point <= firsts[route + 1]; point++) {
        const dx = x - this.screenX(point), dy = y - this.screenY(point);
        const gap = Math.sqrt(dx * dx + dy * dy);
        if (gap < stopGap) [stop, stopGap] = [{ route, point }, gap];
        if (point === firsts[route + 1]) continue;
        const ex = this.screenX(point + 1) - this.screenX(point);
        const ey = this.screenY(point + 1) - this.screenY(point);
        const along = Math.min(1, Math.max(0, (dx * ex + dy * ey) / (ex * ex + ey * ey)));
        const off = Math.sqrt((dx - along * ex) ** 2 + (dy - along * ey) ** 2);
        if (off < legGap) [leg, legGap] = [{ route }, off];
      }
    }
    return stop ?? leg;
  }

  // At most once a frame, however many events ask for it.
  redraw() {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      this.draw();
    });
  }

  draw() {
    const { canvas } = this, ratio = devicePixelRatio;
    this.measure();
    canvas.width = this.width * ratio;
    canvas.height = this.height * ratio;
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    if (this.showsTiles) this.drawTiles(pen);
    // Marks shrink as they multiply, and grow again as one zooms in.
    const room = (this.scale / this.wholeScale) * 50 / Math.sqrt(this.data.points.length);
    const weight = Math.min(2, Math.max(0.7, room));
    const routes = [...Array(this.routeCount).keys()].filter((route) => !this.hidden.has(route));
    pen.globalAlpha = Math.min(0.35, Math.max(0.03, 12 / routes.length));
    for (const route of routes) this.drawDepotLegs(pen, route, 1);
    const isLit = this.lit >= 0 && !this.hidden.has(this.lit);
    pen.globalAlpha = isLit ? 0.35 : 1;
    for (const route of routes) this.drawRoute(pen, route, weight);
    pen.globalAlpha = 1;
    if (isLit) {
      this.drawDepotLegs(pen, this.lit, 2);
      this.drawRoute(pen, this.lit, 3);
      this.drawOrder(pen, this.lit);
    }
    pen.fillStyle = "#111";
    const { depots, points, unserved } = this.data;
    for (const depot of depots) pen.fillRect(this.screenX(depot) - 6, this.screenY(depot) - 6, 12, 12);
    pen.strokeStyle = "#666";
    pen.lineWidth = 1;
    for (let point = points.length / 2 - unserved.length; point < points.length / 2; point++) {
      pen.strokeRect(this.screenX(point) - 3, this.screenY(point) - 3, 6, 6);
    }
  }

  drawDepotLegs(pen, route, width) {
    const { firsts, ends } = this.data;
    pen.strokeStyle = this.colourOf(route);
    pen.lineWidth = width;
    for (const [side, depot] of ends[route].entries()) {
      const end = side ? firsts[route + 1] : firsts[route] + 1;
      pen.beginPath();
      pen.moveTo(this.screenX(depot), this.screenY(depot));
      pen.lineTo(this.screenX(end), this.screenY(end));
      pen.stroke();
    }
  }

  drawRoute(pen, route, weight) {
    const { firsts } = this.data, side = 3 * weight;
    pen.strokeStyle = pen.fillStyle = this.colourOf(route);
    pen.lineWidth = weight;
    pen.lineJoin = "bevel";
    pen.beginPath();
    for (let point = firsts[route] + 1; point <= firsts[route + 1]; point++) {
      const x = this.screenX(point), y = this.screenY(point);
      pen.lineTo(x, y);
      pen.fillRect(x - side / 2, y - side / 2, side, side);
    }
    pen.stroke();
  }

  drawOrder(pen, route) {
    pen.font = "12px system-ui, sans-serif";
    pen.fillStyle = "#111";
    let lastX = -99, lastY = -99;
    this.pointsOf(route).forEach((point, index) => {
      const x = this.screenX(point), y = this.screenY(point);
      if (Math.hypot(x - lastX, y - lastY) < 16) return;
      pen.fillText(index + 1, x + 6, y - 6);
      [lastX, lastY] = [x, y];
    });
  }

  drawTiles(pen) {
    const level = Math.min(19, Math.max(0, Math.round(Math.log2(this.scale / 256))));
    const count = 2 ** level, side = this.scale / count;
    const left = this.width / 2 - this.x * this.scale, top = this.height / 2 - this.y * this.scale;
    if (side < 64) return;
    pen.globalAlpha = 0.6;
    for (let column = Math.floor(-left / side); left + column * side < this.width; column++) {
      for (let row = Math.max(0, Math.floor(-top / side)); row < count && top + row * side < this.height; row++) {
        const tile = this.tile(`${level}/${((column % count) + count) % count}/${row}`);
        if (tile.naturalWidth) pen.drawImage(tile, left + column * side, top + row * side, side, side);
      }
    }
  }

  tile(name) {
    if (!this.tiles.has(name)) {
      const image = Object.assign(new Image(), { onload: () => this.redraw() });
      image.src = `https://tile.openstreetmap.org/${name}.png`;
      this.tiles.set(name, image);
    }
    return this.tiles.get(name);
  }
}
