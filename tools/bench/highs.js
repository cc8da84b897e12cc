// Times HiGHS on one problem and prints JSON: highs.js version | highs PROBLEM SECONDS
const [task, path, limit] = process.argv.slice(1);

function solve(highs) {
  const p = JSON.parse(require("fs").readFileSync(path, "utf8"));
  const limits = (values) => values.map((v) => (Math.abs(v) < p.infinity ? v : Math.sign(v) * highs.infinity));
  const { starts, indices, values } = p.hessian;
  const model = highs.createModel();
  model.options.set({ output_flag: false, time_limit: Number(limit) });
  model.passModel({
    numCols: p.cost.length,
    numRows: p.min.length,
    colCost: p.cost,
    colLower: limits(p.lower),
    colUpper: limits(p.upper),
    rowLower: limits(p.min),
    rowUpper: limits(p.max),
    matrix: { format: "csc", numCols: p.cost.length, ...p.matrix },
    hessian: { format: "triangular", dimension: p.cost.length, starts, indices, values },
  });
  const start = performance.now();
  model.run();
  const seconds = (performance.now() - start) / 1000;
  const codes = highs.constants.modelStatus;
  const status = Object.keys(codes).find((name) => codes[name] === model.getModelStatus());
  return { status, seconds, x: status === "optimal" ? Array.from(model.getSolution().colValue) : null };
}

(async () => {
  const highs = await require("highs")();
  const build = `HiGHS ${highs.version.string} (${highs.version.gitHash}), as single-threaded WebAssembly, optimised beforehand, under Node.js ${process.version}`;
  console.log(JSON.stringify(task === "version" ? build : solve(highs)));
})().catch((error) => {
  console.error(error.message.split("\n")[0]);
  process.exit(1);
});
