// Path computes everything that is shown at a position {piece, share}. See Model in page.go.
class Path {
  constructor(model, rows) {
    Object.assign(this, model);
    this.rows = rows;
    this.last = this.pieces.length - 1;
    this.axis = this.measures[0];
    this.start = this.value(this.axis, { piece: 0, share: 0 });
    // end is where the charts end. An endless path goes on from there.
    this.end = this.value(this.axis, { piece: this.last, share: 1 });
  }

  measure(key) {
    return this.measures.find((m) => m.key === key);
  }

  value(measure, at) {
    if (at.row) return at[measure.key];
    const [a, b, c] = measure.terms[at.piece];
    const value = a + at.share * (b + at.share * c);
    return measure.root ? Math.sqrt(Math.max(value, 0)) : value;
  }

  ratio(at) {
    const risk = this.value(this.measure("risk"), at);
    // A risk this far below the greatest is only rounding.
    const riskless = risk <= 1e-8 * Math.abs(this.value(this.measure("risk"), { piece: this.last, share: 1 }));
    return riskless ? NaN : (this.value(this.measure("return"), at) - this.riskFree) / risk;
  }

  // lambdaRange is the interval of λ for which a corner is optimal.
  lambdaRange(piece) {
    const lambda = this.measure("lambda");
    const from = piece > 0 ? this.value(lambda, { piece: piece - 1, share: 1 }) : 0;
    return [from, piece === this.last && !this.endless ? Infinity : lambda.terms[piece][0]];
  }

  vector(at) {
    const k = at.row || this.pieces[at.piece].row;
    const from = this.rows.row(k);
    if (at.row || at.share === 0) return from;
    const to = this.rows.row(k + 1);
    return from.map((v, j) => v + at.share * (to[j] - v));
  }

  // locate finds where a measure that rises along the path has a value, or else the nearer end.
  locate(measure, target) {
    const goal = measure.root ? target * Math.abs(target) : target;
    let piece = 0;
    for (let high = this.last; piece < high; ) {
      const middle = Math.ceil((piece + high) / 2);
      if (measure.terms[middle][0] <= goal) piece = middle;
      else high = middle - 1;
    }
    const [a, b, c] = measure.terms[piece];
    if (goal <= a || (piece === this.last && !this.endless)) return { piece, share: 0 };
    const share = (2 * (goal - a)) / (b + Math.sqrt(b * b + 4 * c * (goal - a)));
    if (this.pieces[piece].gap) return { piece: piece + Math.round(share), share: 0, skipped: this.pieces[piece] };
    return piece < this.last && !(share < 1) ? { piece: piece + 1, share: 0 } : { piece, share };
  }

  // along finds the position at a value of the first measure, within the charts.
  along(x) {
    return this.locate(this.axis, Math.min(x, this.end));
  }

  // binding lists the names of the limits of one sort that bind. At a breakpoint, so do those about to be released.
  binding(limits, at) {
    const touches = at.share === 0 && !this.pieces[at.piece].jump;
    const binds = (_, i) => limits.from[i] <= at.piece && (at.piece < limits.to[i] || (touches && at.piece === limits.to[i]));
    return [...new Set(limits.names.filter(binds))];
  }
}

const readJSON = (id) => JSON.parse(document.getElementById(id).textContent);
const path = new Path(readJSON("model"), new Rows(readJSON("rows")));
