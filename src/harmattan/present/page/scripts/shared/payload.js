// Reads the data that `payload.py` packs into the page.

const ARRAY_TYPES = {
  f4: Float32Array,
  f8: Float64Array,
  i4: Int32Array,
  i2: Int16Array,
  u2: Uint16Array,
  u1: Uint8Array,
};
const NO_VALUE = 2 ** 16 - 1;

function unpackNumbers({ packed, bytes: base64, least, step }) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) bytes[at] = text.charCodeAt(at);
  const stored = new ARRAY_TYPES[packed](bytes.buffer);
  if (!step) return stored;
  return new Float64Array(stored).map((steps) => (steps === NO_VALUE ? NaN : least + steps * step));
}

function unpackRuns({ values, repeats }) {
  const all = new Uint8Array(repeats.reduce((total, count) => total + count, 0));
  for (let run = 0, start = 0; run < values.length; start += repeats[run++])
    all.fill(values[run], start, start + repeats[run]);
  return all;
}

function unpack(_key, value) {
  if (value?.packed) return unpackNumbers(value);
  if (value?.repeats) return unpackRuns(value);
  return value?.levels ? Array.from(value.index, (at) => value.levels[at]) : value;
}

const DATA = JSON.parse(byId("data").textContent, unpack);

// A value that all places share is stored once; null stands for NaN.
const at = (values, index) =>
  values === null ? NaN : typeof values === "object" ? values[index] : values;
