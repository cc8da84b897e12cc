// The tables of a report that follow the slider. They are first written by package document, by the same rules.
const comparison = path.comparison;
const opening = landmarkNamed(comparison.start);
const current = landmarkNamed("Current");
const sum = (values) => values.reduce((total, v) => total + v, 0);
const isHeld = (weight) => Math.abs(weight) >= 1e-12;
const weightText = (weight, signed) => (isHeld(weight) ? fixedPercent(weight, 2, signed) : "–");
const profileShares = comparison.profileShares && new Rows(comparison.profileShares);
// Where the smallest assets are stored only as their sum, the tables stay as they were written.
const follows = path.rows.index.length === path.rows.names.length;

function spread(rows, row) {
  const all = new Float64Array(comparison.names.length);
  rows.index.forEach((j, column) => (all[j] = row[column]));
  return all;
}

// samplesAt gives the samples of the profile that settle a quadratic at a position, each with its weight.
function samplesAt(at) {
  const k = 2 * at.piece;
  if (at.row || k >= comparison.profile.length) return [];
  if (at.share === 0) return [[k, 1]];
  const [from, , to] = comparison.profile.slice(k, k + 3).map((sample) => sample.return);
  const t = path.endless && at.piece === path.last ? (path.value(path.axis, at) - from) / (to - from) : at.share;
  return [[k, (1 - t) * (1 - 2 * t)], [k + 1, 4 * t * (1 - t)], [k + 2, t * (2 * t - 1)]];
}

// Under CVaR the tail changes only at corners, so along a piece an asset's contribution goes with its active weight.
function linearSharesAt(at, weights) {
  const k = 2 * at.piece + 1;
  const middle = spread(path.rows, path.vector(path.locate(path.axis, comparison.profile[k].return)));
  const active = (all, j) => all[j] - (comparison.benchmark?.[j] ?? 0);
  const parts = spread(profileShares, profileShares.row(k)).map((share, j) => (share ? (share * active(weights, j)) / active(middle, j) : 0));
  const total = sum(parts);
  return parts.map((part) => part / total);
}

// An asset's contribution to a squared risk is quadratic along a piece, though its share is not.
function sharesAt(at, weights) {
  const shares = new Float64Array(comparison.names.length);
  if (Object.hasOwn(comparison.shares, at.name)) return comparison.shares[at.name];
  if (!profileShares || at.row) return shares.fill(NaN);
  if (!path.measure("risk").root && at.share > 0) return linearSharesAt(at, weights);
  const parts = samplesAt(at).map(([k, weight]) => [k, weight * comparison.profile[k].total]);
  const total = sum(parts.map(([, part]) => part));
  for (const [k, part] of total === 0 ? [] : parts) {
    spread(profileShares, profileShares.row(k)).forEach((share, j) => (shares[j] += (share * part) / total));
  }
  return shares;
}

function figuresAt(at, weights) {
  const net = path.value(path.axis, at);
  return {
    return: net,
    risk: path.value(path.measure("risk"), at),
    volatility: path.measure("volatility") && path.value(path.measure("volatility"), at),
    ratio: path.ratio(at),
    held: weights.filter(isHeld).length,
    turnover: sum(weights.map((w, j) => Math.abs(w - (comparison.current?.[j] ?? 0)))),
    cost: sum(weights.map((w, j) => w * comparison.means[j])) - net,
  };
}

const columnKeys = (block) => [...block.querySelectorAll("thead tr:last-child th")].map((th) => th.dataset.key);

function showFigures(at, weights) {
  const [before, after] = [current && figuresAt(current, comparison.current), figuresAt(at, weights)];
  const rate = (value, signed) => (path.axis.percent ? fixedPercent : fixed)(value, comparison.places, signed);
  const formats = { ratio: (v, signed) => fixed(v, 2, signed), held: (v, signed) => fixed(v, 0, signed), turnover: (v) => fixedPercent(v, 2) };
  const keys = columnKeys($("figures"));
  comparison.figures.forEach((key, k) => {
    const [cells, format] = [$("figures").querySelector("tbody").rows[k].cells, formats[key] ?? rate];
    cells[keys.indexOf("proposed")].textContent = format(after[key]);
    if (before && key !== "turnover" && key !== "cost") cells[keys.indexOf("change")].textContent = format(after[key] - before[key], true);
  });
}

const AMOUNTS = ["current", "proposed", "currentShare", "proposedShare"];
const summed = (name, lines) => ({ name, sum: true, ...Object.fromEntries(AMOUNTS.map((key) => [key, sum(lines.map((l) => l[key]))])) });
const extent = (line) => Math.max(Math.abs(line.current), Math.abs(line.proposed));
const descending = (key) => (a, b) => Math.round(1e9 * key(b)) - Math.round(1e9 * key(a));
const matters = (line) => AMOUNTS.some((key) => isHeld(line[key]));

function abridgeLines(lines, whole, sorted) {
  const ranked = lines.filter(matters).sort(descending(extent));
  const most = whole || ranked.length <= comparison.whole ? ranked.length : comparison.listed;
  const kept = new Set(ranked.slice(0, most));
  const shown = sorted ? [...kept].sort(descending((line) => line.proposed)) : lines.filter((line) => kept.has(line));
  if (most < ranked.length) shown.push(summed(`${grouped(ranked.length - most)} others`, ranked.slice(most)));
  return shown;
}

function showLines(block, lines, total) {
  const longest = lines.reduce((size, line) => (line.sum ? size : Math.max(size, extent(line))), 0);
  const bar = (weight) => element("span", { className: weight < 0 ? "bar negative" : "bar", style: `width: ${(100 * Math.abs(weight)) / longest || 0}%` });
  const cell = (line, key) => {
    if (key === "bars") return line.sum ? [] : (current ? [line.current, line.proposed] : [line.proposed]).map(bar);
    if (key === "change") return [weightText(line.proposed - line.current, true)];
    if (key.endsWith("Share")) return [isHeld(line[key]) ? fixedPercent(line[key], 1) : "–"];
    return [element("data", { value: line[key], title: line[key] }, weightText(line[key]))];
  };
  const [, ...columns] = block.querySelectorAll("thead tr:last-child th");
  const row = (line) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, element("bdi", {}, line.name)),
      ...columns.map((th) => element("td", { className: th.className }, ...cell(line, th.dataset.key))),
    );
  block.querySelector("tbody").replaceChildren(...[...lines, total].map(row));
}

function showTables(at) {
  const weights = spread(path.rows, path.vector(at));
  const shares = sharesAt(at, weights);
  const lines = comparison.names.map((name, j) => ({
    name,
    current: comparison.current?.[j] ?? 0,
    proposed: weights[j],
    currentShare: comparison.shares.Current?.[j] ?? 0,
    proposedShare: shares[j],
  }));
  showFigures(at, weights);
  const total = summed("Total", lines);
  comparison.groups.forEach(({ names, of }, k) => {
    const members = names.map(() => []);
    lines.forEach((line, j) => members[of[j]].push(line));
    showLines($("groups-" + k), abridgeLines(names.map((name, g) => ({ ...summed(name, members[g]), sum: false }))), total);
  });
  const query = $("find").value.trim().toLowerCase();
  const found = lines.filter((line) => line.name.toLowerCase().includes(query));
  showLines($("weights"), query ? found : abridgeLines(lines, state.showAll, true), query ? summed("Total found", found) : total);
  $("count").textContent = found.length === 0 ? "No name matches" : "";
  $("all").hidden = Boolean(query) || lines.filter(matters).length <= comparison.whole;
  $("all").textContent = state.showAll ? "Show fewer" : "Show all";
}

const headings = [...document.querySelectorAll('th[data-key^="proposed"]')].map((th) => [th, th.textContent]);

function showValues(at) {
  document.body.classList.toggle("moved", at !== opening);
  $("reset").disabled = at === opening;
  if (!follows) return;
  for (const [th, text] of headings) th.textContent = at !== opening && text === comparison.start ? "At slider" : text;
  showTables(at);
}

$("find").hidden = !follows || comparison.names.length <= comparison.whole;
$("all").hidden = true;
if (!follows) for (const [th] of headings) th.closest(".block").classList.add("fixed");
$("reset").onclick = () => moveTo(opening);
$("zoom")?.addEventListener("click", () => {
  const [fitted, whole] = $("frontier").querySelectorAll("figure");
  [fitted.hidden, whole.hidden] = [whole.hidden, fitted.hidden];
  $("zoom").setAttribute("aria-pressed", fitted.hidden);
});
// The report's sentences are about the proposal, so that is what is printed.
window.onbeforeprint = () => {
  const [at, query] = [state.at, $("find").value];
  $("find").value = "";
  moveTo(opening);
  window.onafterprint = () => {
    $("find").value = query;
    moveTo(at);
  };
};
