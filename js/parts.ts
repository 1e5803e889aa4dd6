// A module in two parts. The first is the module with some bodies of functions left out, and runs until it needs one.
// The rest is a module that holds those bodies alone.

const HEADER = 8;
const CODE_SECTION = 10;
/** The body that stands for one that is in the other part: no locals, and a trap. */
const STUB = Uint8Array.of(0, 0, 11);

interface Opened {
  before: Uint8Array;
  bodies: Uint8Array[];
  after: Uint8Array;
}

function open(module: Uint8Array): Opened {
  let place = HEADER;
  const number = () => {
    let value = 0;
    for (let scale = 1, last = 128; last > 127; scale *= 128) {
      last = module[place++] ?? 0;
      value += (last & 127) * scale;
    }
    return value;
  };
  const sized = () => {
    const length = number();
    place += length;
    return module.subarray(place - length, place);
  };
  while (place < module.length && module[place++] !== CODE_SECTION) sized();
  const before = module.subarray(0, place);
  number();
  const bodies = Array.from({ length: number() }, sized);
  return { before, bodies, after: module.subarray(place) };
}

function close({ before, bodies, after }: Opened): Uint8Array<ArrayBuffer> {
  const number = (value: number): number[] => (value > 127 ? [(value & 127) | 128, ...number(value >>> 7)] : [value]);
  const lengthOf = (pieces: ArrayLike<number>[]) => pieces.reduce((sum, piece) => sum + piece.length, 0);
  const code = [number(bodies.length), ...bodies.flatMap((body) => [number(body.length), body])];
  const pieces = [before, number(lengthOf(code)), ...code, after];
  const module = new Uint8Array(lengthOf(pieces));
  let place = 0;
  for (const piece of pieces) {
    module.set(piece, place);
    place += piece.length;
  }
  return module;
}

/** `isLate` is given the place of each body counted from the end, and its length. */
export function toParts(
  module: Uint8Array,
  isLate: (fromEnd: number, length: number) => boolean,
): [Uint8Array, Uint8Array] {
  const whole = open(module);
  const keeping = (late: boolean) =>
    whole.bodies.map((body, index) => (isLate(index - whole.bodies.length, body.length) === late ? body : STUB));
  const before = Uint8Array.of(...module.subarray(0, HEADER), CODE_SECTION);
  return [
    close({ ...whole, bodies: keeping(false) }),
    close({ before, bodies: keeping(true), after: new Uint8Array() }),
  ];
}

export function fromParts(first: Uint8Array, rest: Uint8Array): Uint8Array<ArrayBuffer> {
  const [whole, late] = [open(first), open(rest).bodies];
  const joined = (body: Uint8Array, other: Uint8Array = STUB) => (other.length > STUB.length ? other : body);
  return close({ ...whole, bodies: whole.bodies.map((body, index) => joined(body, late[index])) });
}
