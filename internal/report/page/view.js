const SHOWN_VALUES = 15;
const SHOWN_NAMES = 8;
const TABLE_ROWS = 50;
const PRINTED_ROWS = 400;

const $ = (id) => document.getElementById(id);
const state = { at: { piece: 0, share: 0 }, showAll: false, tableStart: -1 };

// element builds a node. Strings become text nodes, so a name is never read as markup.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const charts = [...document.querySelectorAll(".drawing")].map((node) => {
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
  $("message").textContent = message;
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
  if (!path.frontier && at.share > 0) place = `on segment ${grouped(at.piece + 1)}`;
  if (!path.frontier && at.share === 0 && at.piece === 0) place = "at the start";
  else if (!path.frontier && at.share === 0 && at.piece === path.last && !path.endless) place = "at the end";
  return at.name ? `${at.name}, ${place}` : place[0].toUpperCase() + place.slice(1);
}

function showMeasures(at) {
  const figures = path.measures.map((m) => [m.key, m.label, formatMeasure(m, at), path.value(m, at)]);
  if (path.sharpe) {
    // A risk this far below the greatest is only rounding.
    const riskless = figures[1][3] <= 1e-8 * path.value(path.measure("risk"), { piece: path.last, share: 1 });
    const ratio = riskless ? NaN : (figures[0][3] - path.riskFree) / figures[1][3];
    figures.splice(2, 0, ["sharpe", "Sharpe ratio", Number.isFinite(ratio) ? minus(ratio.toFixed(3)) : "–", ratio]);
  }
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

function showValues(at) {
  const values = path.vector(at);
  const { names, colors } = path.rows;
  const query = $("find").value.trim().toLowerCase();
  const held = [...values.keys()].filter((j) => values[j] !== 0);
  let listed = path.portfolio ? held : [...values.keys()];
  if (query) listed = [...values.keys()].filter((j) => names[j].toLowerCase().includes(query));
  if (path.portfolio) listed.sort((i, j) => Math.abs(values[j]) - Math.abs(values[i]));
  const most = state.showAll || listed.length <= SHOWN_VALUES + 5 ? listed.length : SHOWN_VALUES;
  const largest = values.reduce((size, v) => Math.max(size, Math.abs(v)), 0);

  $("values").replaceChildren(
    ...listed.slice(0, most).map((j) => {
      const bar = element("span", { className: values[j] < 0 ? "bar negative" : "bar" });
      bar.style.width = `${(100 * Math.abs(values[j])) / largest || 0}%`;
      bar.style.color = colors[j] ?? "var(--faint)";
      const text = path.portfolio ? percent(values[j], 4) : number(values[j], 8);
      const value = element("data", { value: values[j], title: values[j] }, text);
      const name = element("th", { scope: "row", title: names[j] }, element("bdi", {}, names[j]));
      return element("tr", {}, name, element("td", {}, bar), element("td", {}, value));
    }),
  );
  const counts = [path.portfolio ? `${grouped(held.length)} held` : ""];
  if (most < listed.length) counts.push(`${most} of ${grouped(listed.length)} shown`);
  $("count").textContent = query && listed.length === 0 ? "No name matches" : counts.filter(Boolean).join("; ");
  $("all").hidden = listed.length <= SHOWN_VALUES + 5;
  $("all").textContent = state.showAll ? "Show fewer" : "Show all";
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
