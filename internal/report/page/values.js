// The list of weights or variables beside the charts, on a page that is not a report.
const SHOWN_VALUES = 15;

const opening = landmarkNamed("Chosen") ?? landmarkNamed("Maximum Sharpe") ?? landmarkNamed("Best ratio") ?? landmarkNamed("Now") ?? state.at;
$("find").hidden = path.rows.names.length <= SHOWN_VALUES + 5;
window.onbeforeprint = () => path.pieces.length <= PRINTED_ROWS && showTable(0, PRINTED_ROWS);
window.onafterprint = () => moveTo(state.at);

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
      const text = path.portfolio ? fixedPercent(values[j], 2) : number(values[j], 8);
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
