// A user's text reaches the page through textContent only.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const numberFormat = new Intl.NumberFormat(undefined, { maximumFractionDigits: 2 });
const shown = (value) => (typeof value === "number" ? numberFormat.format(value) : value);
// Steps of the golden angle keep routes that are listed together apart in colour.
const colourOf = (route) => `hsl(${(210 + route * 137.508) % 360} 70% ${route % 2 ? 34 : 46}%)`;
const routeCount = data.firsts.length - 1;
const map = data.points && new RouteMap(byId("map"), data, colourOf);
const routeRows = [], routeBoxes = [];
let chosen = -1, litRow;

function addRow(section, cells, tag = "td") {
  const row = section.appendChild(document.createElement("tr"));
  for (const cell of cells) row.appendChild(document.createElement(tag)).textContent = shown(cell);
  return row;
}

function addCheckbox(cell, label, onChange) {
  const box = Object.assign(document.createElement("input"), { type: "checkbox", checked: true });
  box.ariaLabel = label;
  box.onclick = (event) => event.stopPropagation();
  box.onchange = () => onChange(box.checked);
  return cell.appendChild(box);
}

function light(route) {
  litRow?.classList.remove("lit");
  litRow = routeRows[route];
  litRow?.classList.add("lit");
  if (map && map.lit !== route) {
    map.lit = route;
    map.redraw();
  }
}

function toggle(route, isShown) {
  routeBoxes[route].checked = isShown;
  map?.hidden[isShown ? "delete" : "add"](route);
  map?.redraw();
}

function choose(route) {
  chosen = route;
  light(route);
  const table = byId("stops");
  table.replaceChildren();
  byId("stops-box").hidden = route < 0;
  byId("stops-heading").textContent = route < 0 ? "Click a route for its stops" : `Route ${route + 1}`;
  if (route < 0) return;
  addRow(table.createTHead(), ["order", ...data.stops.map(([name]) => name)], "th");
  const body = table.createTBody(), first = data.firsts[route];
  for (let stop = first; stop < data.firsts[route + 1]; stop++) {
    addRow(body, [stop - first + 1, ...data.stops.map(([, cells]) => cells[stop])]);
  }
  routeRows[route].scrollIntoView({ block: "nearest" });
}

function listRoutes() {
  const table = byId("routes"), { load, ...others } = data.totals;
  const names = ["", "route", "stops", "load", "full", ...Object.keys(others)];
  const header = addRow(table.createTHead(), names, "th"), body = table.createTBody();
  addCheckbox(header.cells[0], "Show all routes", (isShown) => {
    routeBoxes.forEach((_, route) => toggle(route, isShown));
  });
  for (let route = 0; route < routeCount; route++) {
    const stops = data.firsts[route + 1] - data.firsts[route];
    const full = `${Math.round((100 * load[route]) / data.capacities[route])}%`;
    const rest = Object.values(others).map((values) => values[route]);
    const row = addRow(body, ["", route + 1, stops, load[route], full, ...rest]);
    const box = addCheckbox(row.cells[0], `Show route ${route + 1}`, (on) => toggle(route, on));
    box.style.accentColor = colourOf(route);
    row.onpointerenter = () => light(route);
    row.onclick = () => {
      choose(route === chosen ? -1 : route);
      map?.fit(chosen < 0 ? undefined : route);
    };
    routeRows.push(row);
    routeBoxes.push(box);
  }
  table.onpointerleave = () => light(chosen);
}

function describe({ route, point }) {
  if (point === 0) return `Depot: ${data.depot}`;
  if (point === undefined) {
    const totals = Object.entries(data.totals).map(([name, all]) => `${name}: ${shown(all[route])}`);
    return [`Route ${route + 1}`, ...totals].join("\n");
  }
  const filled = data.stops.filter(([, cells]) => cells[point - 1] !== "").slice(0, 24);
  const lines = filled.map(([name, cells]) => `${name}: ${shown(cells[point - 1])}`);
  return [`Route ${route + 1}, stop ${point - data.firsts[route]}`, ...lines].join("\n");
}

function hover(x, y) {
  const found = map.find(x, y), tip = byId("tip");
  light(found ? found.route : chosen);
  tip.hidden = !found;
  if (!found) return;
  tip.textContent = describe(found);
  tip.style.left = `${Math.max(0, Math.min(x + 14, map.width - tip.offsetWidth))}px`;
  tip.style.top = `${Math.max(0, Math.min(y + 14, map.height - tip.offsetHeight))}px`;
}

function wireMap() {
  const { canvas } = map;
  let drag = null;
  canvas.onpointerdown = (event) => {
    drag = { x: event.offsetX, y: event.offsetY, travel: 0 };
    canvas.setPointerCapture(event.pointerId);
  };
  canvas.onpointermove = ({ offsetX: x, offsetY: y }) => {
    if (!drag) return hover(x, y);
    map.pan(x - drag.x, y - drag.y);
    drag = { x, y, travel: drag.travel + Math.hypot(x - drag.x, y - drag.y) };
  };
  canvas.onpointerup = ({ offsetX: x, offsetY: y }) => {
    if (drag?.travel < 4) choose(map.find(x, y)?.route ?? -1);
    drag = null;
  };
  canvas.onpointercancel = canvas.onpointerleave = () => {
    drag = null;
    byId("tip").hidden = true;
    light(chosen);
  };
  canvas.addEventListener("wheel", (event) => {
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
    map.zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
  }, { passive: false });
  byId("zoom-in").onclick = () => map.zoom(1.6);
  byId("zoom-out").onclick = () => map.zoom(1 / 1.6);
  byId("fit").onclick = () => map.fit();
  byId("tiles-option").hidden = !data.onEarth;
  byId("tiles").onchange = ({ target }) => {
    map.showsTiles = target.checked;
    byId("credit").hidden = !target.checked;
    map.redraw();
  };
}

function drawCurve() {
  const svg = byId("curve"), { history } = data;
  const add = (tag, attributes, text = "") => {
    const element = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
  };
  if (!history.length) return;
  const [highest, lowest] = [history[0][1], history.at(-1)[1]];
  const x = (seconds) => 80 + (315 * seconds) / (data.seconds || 1);
  const y = (cost) => 95 - (85 * (cost - lowest)) / (highest - lowest || 1);
  const steps = history.map(([seconds, cost]) => `H${x(seconds)}V${y(cost)}`).join("");
  add("path", { d: "M80 5V102H395", fill: "none", stroke: "#b9bfc5" });
  add("path", { d: `M${x(history[0][0])} ${y(highest)}${steps}H395`, fill: "none", stroke: "#2e6f9e", "stroke-width": 2 });
  for (const cost of [highest, lowest]) add("text", { x: 75, y: y(cost) + 4, "text-anchor": "end" }, shown(cost));
  add("text", { x: 80, y: 116 }, "0");
  add("text", { x: 395, y: 116, "text-anchor": "end" }, `${shown(data.seconds)} s`);
}

byId("view").hidden = !map;
listRoutes();
drawCurve();
if (map) wireMap();
