"use strict";

// Rows reads the weights or variables that rows.go packed, a block at a time.
class Rows {
  constructor(packed) {
    Object.assign(this, packed);
    this.cache = new Map();
  }

  row(k) {
    const index = Math.floor(k / this.blockRows);
    if (!this.cache.has(index)) {
      if (this.cache.size >= 8) this.cache.delete(this.cache.keys().next().value);
      this.cache.set(index, this.decode(index));
    }
    const row = this.cache.get(index)[k % this.blockRows] ?? new Float64Array(0);
    return this.scales ? row.map((units, j) => units / this.scales[j]) : row;
  }

  ratio(k) {
    if (!this.scales || k % this.blockRows < 2 || k >= this.x.length) return 0;
    const ratio = (this.x[k] - this.x[k - 1]) / (this.x[k - 1] - this.x[k - 2]);
    return ratio < 1000 ? ratio : 0;
  }

  decode(index) {
    const text = atob(this.blocks[index] ?? "");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    const floats = new DataView(bytes.buffer);
    let at = 0;
    // Varints can pass 32 bits, so this multiplies where it would shift.
    const unsigned = () => {
      let value = 0;
      for (let scale = 1; ; scale *= 128) {
        const byte = bytes[at++];
        value += (byte & 127) * scale;
        if (!(byte & 128)) return value;
      }
    };

    const n = this.names.length;
    const rows = [];
    while (at < bytes.length) {
      const row = rows.length ? rows.at(-1).slice() : new Float64Array(n);
      const ratio = this.ratio(index * this.blockRows + rows.length);
      if (ratio !== 0) {
        const older = rows.at(-2);
        for (let j = 0; j < n; j++) {
          if (row[j] !== 0) row[j] += Math.trunc((row[j] - older[j]) * ratio);
        }
      }
      for (let j = 0; j < n; ) {
        j += unsigned();
        for (const end = j + unsigned(); j < end; j++) {
          if (this.scales) {
            const zigzag = unsigned();
            row[j] += zigzag % 2 ? -(zigzag + 1) / 2 : zigzag / 2;
          } else {
            row[j] = floats.getFloat64(at, true);
            at += 8;
          }
        }
      }
      rows.push(row);
    }
    return rows;
  }
}
