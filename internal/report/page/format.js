const minus = (text) => text.replaceAll("-", "−");
const grouped = (n) => n.toLocaleString("en");

function number(value, digits = 6) {
  if (value === Infinity) return "∞";
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  return minus(size !== 0 && (size < 1e-5 || size >= 1e9) ? rounded.toExponential() : String(rounded));
}

// percent keeps at least two digits of a small share.
function percent(value, decimals = 2) {
  const size = Math.abs(100 * value);
  if (size < 1e-10) return (0).toFixed(decimals) + "%";
  return (size < 10 ** (1 - decimals) ? number(100 * value, 2) : minus((100 * value).toFixed(decimals))) + "%";
}

// fixed writes a number as package paper does: with commas between thousands, and a dash for none.
function fixed(value, places, signed = false) {
  if (!Number.isFinite(value)) return "–";
  const size = Math.round(Math.abs(value) * 10 ** places) / 10 ** places;
  const sign = size === 0 ? "" : value < 0 ? "−" : signed ? "+" : "";
  return sign + size.toFixed(places).replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ","));
}

const fixedPercent = (value, places, signed) => (Number.isFinite(value) ? fixed(100 * value, places, signed) + "%" : "–");

function formatMeasure(measure, at, decimals) {
  if (measure.key === "lambda" && at.row) return "–";
  if (measure.key === "lambda" && at.share === 0) {
    const [from, to] = path.lambdaRange(at.piece).map((v) => number(v, 4));
    return from === to ? from : `${from} to ${to}`;
  }
  const value = path.value(measure, at);
  return measure.percent ? percent(value, decimals) : number(value, measure.key === "lambda" ? 4 : 6);
}

// abridged joins the first few of a list of names or sentences.
function abridged(items, most, separator, unnamed = 0) {
  const more = Math.max(items.length - most, 0) + unnamed;
  if (items.length === 0) return grouped(more);
  return items.slice(0, most).join(separator) + (more ? `${separator}and ${grouped(more)} more` : "");
}

// parseTarget reads a number as people type it, with a decimal point or comma. A percentage needs no sign.
function parseTarget(text, isPercent) {
  const match = /^([+-]?(?:\d+\.?\d*|\.\d+))(?:e([+-]?\d+))?\s*(%?)$/i.exec(text.trim().replace("−", "-").replace(",", "."));
  if (!match) return NaN;
  return Number(`${match[1]}e${Number(match[2] ?? 0) - (isPercent || match[3] ? 2 : 0)}`);
}

// csvCell quotes a name, and puts an apostrophe before one that a spreadsheet would run as a formula.
function csvCell(text) {
  const guarded = /^'*[=+\-@\t\r]/.test(text) ? "'" + text : text;
  return /[",;|\t\r\n]|^\s|\s$/.test(guarded) ? `"${guarded.replaceAll('"', '""')}"` : guarded;
}

function csv(at) {
  const lines = [path.portfolio ? "asset,weight" : "variable,value"];
  path.vector(at).forEach((value, j) => lines.push(`${csvCell(path.rows.names[j])},${value}`));
  const text = lines.join("\n") + "\n";
  // Without a byte-order mark, Excel misreads accents.
  return /[^\0-\x7f]/.test(text) ? "\ufeff" + text : text;
}
