// Finds an order in which like functions of a wasm file are neighbours, since gzip looks back only 32 kB.

const CUSTOM_SECTION = 0;
const CODE_SECTION = 10;
const FUNCTION_NAMES = 1;

/** Functions are alike if they share runs of this many bytes. */
const RUN = 6;
/** A run that is in more functions than this says nothing about any of them. */
const COMMON = 1000;
/** Likeness to a placed function halves with this many bytes placed after it. */
const HALF_LIFE = 8000;
/** Damps what a long function and a frequent run count for. All four figures were found by trial. */
const DAMPING = 0.7;

/**
 * @param {Buffer} wasm
 * @returns {Buffer[]}
 */
function functionBodies(wasm) {
  let at = 8;
  const number = () => {
    let value = 0;
    for (let shift = 0; ; shift += 7) {
      value |= (wasm[at] & 0x7f) << shift;
      if (wasm[at++] < 0x80) return value;
    }
  };
  const sized = () => {
    const size = number();
    return wasm.subarray(at, (at += size));
  };
  while (wasm[at++] !== CODE_SECTION) sized();
  number();
  return Array.from({ length: number() }, sized);
}

/**
 * Always takes next the function that is most like those just placed.
 * @param {Buffer[]} bodies
 * @returns {number[]} each function's place
 */
function places(bodies) {
  /** @type {Map<number, number[]>} */
  const owners = new Map();
  const runs = bodies.map((body, index) => {
    const own = new Set(Array.from({ length: body.length - RUN + 1 }, (_, at) => body.readUIntLE(at, RUN)));
    return [...own].map((run) => {
      const sharers = owners.get(run) ?? [];
      owners.set(run, sharers);
      sharers.push(index);
      return sharers;
    });
  });
  const weights = runs.map((own) => (own.length + 20) ** -DAMPING);
  const likeness = new Float64Array(bodies.length);
  const place = bodies.map(() => -1);
  for (let next = 0, count = 0; count < bodies.length; count += 1) {
    place[next] = count;
    const fading = 0.5 ** (bodies[next].length / HALF_LIFE);
    for (let index = 0; index < bodies.length; index += 1) likeness[index] *= fading;
    for (const sharers of runs[next].filter((sharers) => sharers.length < COMMON)) {
      for (const index of sharers) likeness[index] += weights[index] / sharers.length ** DAMPING;
    }
    next = place.indexOf(-1);
    for (let index = next; index >= 0 && index < bodies.length; index += 1) {
      if (place[index] < 0 && likeness[index] > likeness[next]) next = index;
    }
  }
  return place;
}

/**
 * @param {number} value
 * @returns {Buffer} always in four bytes, which the format allows
 */
function encoded(value) {
  return Buffer.from([value | 0x80, (value >> 7) | 0x80, (value >> 14) | 0x80, value >> 21]);
}

/**
 * @param {Buffer[]} parts
 * @returns {Buffer}
 */
function withSize(parts) {
  const content = Buffer.concat(parts);
  return Buffer.concat([encoded(content.length), content]);
}

/**
 * Names each function after its place, for wasm-opt's `--reorder-functions-by-name`.
 * @param {Buffer<ArrayBuffer>} wasm a module without names
 * @returns {Buffer}
 */
export function namedInOrder(wasm) {
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(wasm));
  const first = imports.filter(({ kind }) => kind === 'function').length;
  const names = places(functionBodies(wasm)).map((place, index) =>
    Buffer.concat([encoded(first + index), withSize([Buffer.from(`f${String(place).padStart(6, '0')}`)])]),
  );
  const functionNames = [Buffer.of(FUNCTION_NAMES), withSize([encoded(names.length), ...names])];
  return Buffer.concat([wasm, Buffer.of(CUSTOM_SECTION), withSize([withSize([Buffer.from('name')]), ...functionNames])]);
}
