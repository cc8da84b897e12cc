const SHOWN_NAMES = 8;
const TABLE_ROWS = 50;
const PRINTED_ROWS = 400;

const $ = (id) => document.getElementById(id);
const state = { at: { piece: 0, share: 0 }, showAll: false, tableStart: -1 };
const landmarkNamed = (name) => path.landmarks.find((at) => at.name === name);

// element builds a node. Strings become text nodes, so a name is never read as markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const charts = [...document.querySelectorAll(".drawing[data-frame]")].map((node) => {
  const svg = node.querySelector("svg");
  const curve = node.closest("figure").classList.contains("curve");
  const cursor = svg.appendChild(document.createElementNS(svg.namespaceURI, curve ? "circle" : "rect"));
  cursor.classList.add("cursor");
  const frame = JSON.parse(node.dataset.frame);
  const x = (v) => frame.left + ((v - frame.xMin) / (frame.xMax - frame.xMin)) * (frame.right - frame.left);
  const y = (v) => frame.bottom - ((v - frame.yMin) / (frame.yMax - frame.yMin)) * (frame.bottom - frame.top);
  const point = (at) => [x(path.value(path.measure("risk"), at)), y(path.value(path.measure("return"), at))];
  return { node, svg, curve, cursor, frame, x, point };
});

function moveTo(at, message = "") {
  state.at = at;
  $("message").textContent = at.skipped ? `${at.skipped.events.join("; ")}: this is the nearest solution.` : message;
  showMeasures(at);
  showCursors(at);
  showValues(at);
  showBinding(at);
  showTable(at.row ? Math.max(state.tableStart, 0) : at.piece - (at.piece % TABLE_ROWS));
}

function describe(at) {
  const noun = path.frontier ? "corner" : "breakpoint";
  const first = path.frontier ? 1 : 0;
  if (at.row) return `${at.name}: not on the frontier`;
  let place = `between ${noun}s ${grouped(at.piece + first)} and ${grouped(at.piece + first + 1)}`;
  if (at.share === 0) place = `at ${noun} ${grouped(at.piece + first)}`;
  else if (at.piece === path.last) place = `past the last ${noun}`;
  if (!path.frontier && at.share > 0) place = `on segment ${grouped(path.pieces.slice(0, at.piece + 1).filter((p) => !p.gap).length)}`;
  if (!path.frontier && at.share === 0 && at.piece === 0) place = "at the start";
  else if (!path.frontier && at.share === 0 && at.piece === path.last && !path.endless) place = "at the end";
  return at.name ? `${at.name}, ${place}` : place[0].toUpperCase() + place.slice(1);
}

function showMeasures(at) {
  const headlines = path.measures.filter((m) => m.key !== "lambda");
  const figures = headlines.map((m) => [m.key, m.label, formatMeasure(m, at, path.comparison?.places), path.value(m, at)]);
  if (path.ratioLabel) figures.push(["sharpe", path.ratioLabel, fixed(path.ratio(at), 2), path.ratio(at)]);
  $("measures").replaceChildren(
    ...figures.map(([key, label, text, value]) =>
      element("div", {}, element("dt", {}, label), element("dd", {}, element("data", { id: "measure-" + key, value }, text))),
    ),
  );
  $("place").textContent = describe(at);
  $("slider").value = (path.value(path.axis, at) - path.start) / (path.end - path.start) || 0;
  $("slider").setAttribute("aria-valuetext", figures.map(([, label, text]) => `${label} ${text}`).join(", "));
  for (const button of $("landmarks").children) button.setAttribute("aria-pressed", button.textContent === at.name);
}

function showCursors(at) {
  for (const { curve, cursor, frame, x, point } of charts) {
    const [cx, cy] = curve ? point(at) : [x(path.value(path.axis, at))];
    const shape = curve ? { cx, cy, r: 5.5 } : { x: cx - 1.25, y: frame.top, width: 2.5, height: frame.bottom - frame.top };
    for (const [name, value] of Object.entries(shape)) cursor.setAttribute(name, value);
    cursor.classList.toggle("away", cx > frame.right + 1 || (!curve && Boolean(at.row)));
  }
}

function showBinding(at) {
  const entries = (at.row ? [] : path.limits).flatMap((limits) => {
    const names = path.binding(limits, at);
    const count = names.length + limits.unnamed;
    if (count === 0) return [];
    return [element("dt", {}, `${limits.label} (${grouped(count)})`), element("dd", {}, abridged(names, SHOWN_NAMES, ", ", limits.unnamed))];
  });
  const none = element("dd", {}, at.row ? "Known only on the frontier." : "No limit binds.");
  $("binding").replaceChildren(...(entries.length ? entries : [none]));
}

function tableRow(piece) {
  const at = { piece, share: 0 };
  const events = path.pieces[piece].events ?? [];
  let label = grouped(piece + (path.frontier ? 1 : 0));
  if (!path.frontier && piece === 0) label = "Start";
  else if (!path.frontier && piece === path.last && !path.endless) label = "End";
  const change = element("td", { className: "words" }, events.length ? abridged(events, SHOWN_NAMES, "; ") : "");
  if (events.length > SHOWN_NAMES) change.title = events.join("\n");
  const row = element(
    "tr",
    { onclick: () => moveTo(at) },
    element("th", { scope: "row" }, element("button", { type: "button" }, label)),
    ...path.measures.map((m) => element("td", { className: m.key }, formatMeasure(m, at, 3))),
    change,
  );
  row.dataset.piece = piece;
  return row;
}

function showTable(start, length = TABLE_ROWS) {
  const end = Math.min(start + length, path.pieces.length);
  if (start !== state.tableStart || $("breakpoints").children.length !== end - start) {
    state.tableStart = start;
    $("breakpoints").replaceChildren(...Array.from({ length: end - start }, (_, i) => tableRow(start + i)));
    $("pager").hidden = end - start === path.pieces.length;
    $("range").textContent = `Rows ${grouped(start + 1)} to ${grouped(end)} of ${grouped(path.pieces.length)}`;
    $("earlier").disabled = start === 0;
    $("later").disabled = end === path.pieces.length;
  }
  for (const row of $("breakpoints").children) {
    row.setAttribute("aria-current", !state.at.row && Number(row.dataset.piece) === state.at.piece);
  }
}
