const KEY_STEPS = 100;
// A drag snaps to a breakpoint this near, in points, if the next is well clear of it.
const SNAP = 3;

// nearest finds the position on a chart that is closest to the pointer.
function nearest(chart, event) {
  const pointer = new DOMPoint(event.clientX, event.clientY).matrixTransform(chart.svg.getScreenCTM().inverse());
  const { left, right, xMin, xMax } = chart.frame;
  const place = (at) => (chart.curve ? chart.point(at) : [chart.x(path.value(path.axis, at)), pointer.y]);
  const distance = (at) => Math.hypot(place(at)[0] - pointer.x, place(at)[1] - pointer.y);
  let best = path.along(xMin + ((pointer.x - left) / (right - left)) * (xMax - xMin));
  if (chart.curve) {
    const candidates = Array.from({ length: 1001 }, (_, i) => path.along(path.start + ((path.end - path.start) * i) / 1000));
    best = candidates.reduce((a, b) => (distance(b) < distance(a) ? b : a));
  }
  const ends = [best.piece, Math.min(best.piece + 1, path.last)].map((piece) => ({ piece, share: 0 }));
  const [near, far] = ends.sort((a, b) => distance(a) - distance(b));
  return distance(near) < SNAP && distance(far) > 3 * SNAP ? near : best;
}

function aim(measure, text) {
  const target = parseTarget(text, measure.percent);
  if (!Number.isFinite(target)) {
    $("message").textContent = `Type a number, such as ${formatMeasure(measure, path.along((path.start + path.end) / 2))}.`;
    return;
  }
  const ends = [0, path.last].map((piece) => ({ piece, share: 0 }));
  const [least, most] = ends.map((at) => path.value(measure, at));
  const [low, high] = ends.map((at) => formatMeasure(measure, at, 4));
  const slack = 1e-12 * (Math.abs(least) + Math.abs(most));
  const below = target < (measure.key === "lambda" ? 0 : least - slack);
  const above = target > most + slack && !path.endless && measure.key !== "lambda";
  if (below && measure.key === "return") {
    moveTo(ends[0], `The portfolio of least risk already returns ${low}.`);
  } else if (above && measure.key === "risk") {
    moveTo(ends[1], `The portfolio of greatest return needs only ${high}.`);
  } else if (below || above) {
    $("message").textContent = `Out of reach: the ${below ? "least" : "greatest"} is ${above ? high : measure.key === "lambda" ? 0 : low}.`;
  } else {
    moveTo(path.locate(measure, target));
  }
}

// step moves by a hundredth of the range, or to the next breakpoint.
function step(direction, toBreakpoint) {
  const { piece, share } = state.at;
  if (!toBreakpoint) {
    const next = path.along(path.value(path.axis, state.at) + (direction * (path.end - path.start)) / KEY_STEPS);
    // From the edge of a gap, a step crosses it.
    if (!next.skipped || next.piece !== piece || share > 0) return next;
  }
  if (direction > 0 && piece === path.last) return share > 1 ? state.at : path.along(path.end);
  return { piece: direction < 0 && share > 0 ? piece : Math.max(piece + direction, 0), share: 0 };
}

function onKey(event) {
  if (event.altKey || event.ctrlKey || event.metaKey || event.target.matches("select, input:not([type=range])")) return;
  const moves = { ArrowLeft: () => step(-1, event.shiftKey), ArrowRight: () => step(1, event.shiftKey) };
  // These keys scroll the page, so they are taken only where a chart or the slider has the focus.
  if (event.target.matches("#slider, .drawing")) {
    Object.assign(moves, {
      ArrowDown: moves.ArrowLeft,
      ArrowUp: moves.ArrowRight,
      PageDown: () => step(-1, true),
      PageUp: () => step(1, true),
      Home: () => ({ piece: 0, share: 0 }),
      End: () => path.along(path.end),
    });
  }
  if (!Object.hasOwn(moves, event.key)) return;
  event.preventDefault();
  moveTo(moves[event.key]());
}

function download() {
  const href = URL.createObjectURL(new Blob([csv(state.at)], { type: "text/csv" }));
  element("a", { href, download: path.portfolio ? "portfolio.csv" : "solution.csv" }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

function connect() {
  for (const chart of charts) {
    chart.node.onpointerdown = (event) => {
      if (event.button !== 0) return;
      chart.node.setPointerCapture(event.pointerId);
      // A finger may be about to scroll, so it moves the cursor only once it slides sideways or lifts.
      if (event.pointerType !== "touch") moveTo(nearest(chart, event));
    };
    chart.node.onpointermove = chart.node.onpointerup = (event) => {
      if (chart.node.hasPointerCapture(event.pointerId)) moveTo(nearest(chart, event));
    };
  }
  document.onkeydown = onKey;
  $("slider").oninput = () => {
    const share = $("slider").valueAsNumber;
    moveTo(path.along((1 - share) * path.start + share * path.end));
  };
  $("previous").onclick = () => moveTo(step(-1, true));
  $("next").onclick = () => moveTo(step(1, true));
  $("aim").onsubmit = (event) => {
    event.preventDefault();
    aim(path.measure($("quantity").value), $("target").value);
  };
  $("quantity").onchange = () => ($("target").placeholder = path.measure($("quantity").value).percent ? "Target, %" : "Target");
  $("quantity").onchange();
  $("landmarks").append(...path.landmarks.map((at) => element("button", { type: "button", onclick: () => moveTo(at) }, at.name)));
  $("find").oninput = () => showValues(state.at);
  $("all").onclick = () => {
    state.showAll = !state.showAll;
    showValues(state.at);
  };
  $("download").onclick = download;
  $("earlier").onclick = () => showTable(state.tableStart - TABLE_ROWS);
  $("later").onclick = () => showTable(state.tableStart + TABLE_ROWS);
}

connect();
moveTo(opening);
