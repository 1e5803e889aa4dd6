// A wasm module compresses a tenth better once its bytes are sorted into strands: operators with operators, constants
// with constants, and so on. One walk over the module serves both to sort them and to put them back.

const [PLAIN, OPERATORS, CONSTANTS, LOCALS, LABELS, SIZES, TARGETS, OFFSETS, PAGES] = [0, 1, 2, 3, 4, 5, 6, 7, 8];
const STRANDS = 9;
const CODE_SECTION = 10;

/** `move` passes the module's next byte to or from a strand, and gives it. Any reading of the bytes would be undone alike. */
function walk(length: number, move: (strand: number) => number): void {
  let done = 0;
  const byte = (strand: number) => {
    done++;
    return move(strand);
  };
  const bytes = (strand: number, count: number) => {
    for (let left = count; left > 0; left--) byte(strand);
  };
  const number = (strand: number) => {
    let value = 0;
    for (let scale = 1, last = 128; last > 127; scale *= 128) {
      last = byte(strand === OFFSETS && scale > 1 ? PAGES : strand);
      value += (last & 127) * scale;
    }
    return value;
  };
  const address = () => {
    number(OPERATORS);
    number(OFFSETS);
  };
  const vectorOperands = (operator: number) => {
    if (operator <= 11 || (operator >= 84 && operator <= 93)) address();
    if (operator === 12 || operator === 13) bytes(OPERATORS, 16);
    if ((operator >= 21 && operator <= 34) || (operator >= 84 && operator <= 91)) byte(OPERATORS);
  };
  const instruction = () => {
    const operator = byte(OPERATORS);
    if (operator >= 0x20 && operator <= 0x22) number(operator === 0x20 ? LOCALS : TARGETS);
    else if (operator >= 0x28 && operator <= 0x3e) address();
    else if (operator === 0x41) number(CONSTANTS);
    else if (operator === 0x0c || operator === 0x0d) number(LABELS);
    else if (operator === 0x0e) for (let left = number(LABELS); left >= 0; left--) number(LABELS);
    else if (operator === 0x43 || operator === 0x44) bytes(OPERATORS, operator === 0x43 ? 4 : 8);
    else if (operator === 0xfd) vectorOperands(number(OPERATORS));
    else if (operator === 0xfc) bytes(OPERATORS, TRAILING[number(OPERATORS)] ?? 0);
    else for (let left = NUMBERS[operator] ?? 0; left > 0; left--) number(OPERATORS);
  };
  bytes(PLAIN, 8);
  while (done < length) {
    const [section, size] = [byte(PLAIN), number(PLAIN)];
    if (section !== CODE_SECTION) bytes(PLAIN, size);
    for (let left = section === CODE_SECTION ? number(PLAIN) : 0; left > 0; left--) {
      const end = number(SIZES) + done;
      for (let locals = 2 * number(LOCALS); locals > 0; locals--) number(LOCALS);
      while (done < end) instruction();
    }
  }
}

/** How many numbers follow each other operator, and how many bytes each one after the prefix 0xfc. */
const NUMBERS = Array.from({ length: 256 }, (_, operator) =>
  [0x11, 0x1c].includes(operator)
    ? 2
    : Number([2, 3, 4, 0x10, 0x23, 0x24, 0x25, 0x26, 0x3f, 0x40, 0x42, 0xd0, 0xd2].includes(operator)),
);
const TRAILING = [0, 0, 0, 0, 0, 0, 0, 0, 2, 1, 2, 1, 2, 1, 2, 1, 1, 1];

/** The strands' lengths, and then the strands. */
export function toStrands(module: Uint8Array): Uint8Array {
  const strands = Array.from({ length: STRANDS }, (): number[] => []);
  let place = 0;
  walk(module.length, (strand) => {
    strands[strand]?.push(module[place] ?? 0);
    return module[place++] ?? 0;
  });
  const lengths = strands.flatMap(({ length }) => [0, 8, 16, 24].map((shift) => (length >> shift) & 255));
  return Uint8Array.from([lengths, ...strands].flat());
}

export function fromStrands(sorted: Uint8Array): Uint8Array<ArrayBuffer> {
  const [lengths, cursors] = [
    new DataView(sorted.buffer, sorted.byteOffset),
    new Uint32Array(STRANDS).fill(4 * STRANDS),
  ];
  for (let strand = 1; strand < STRANDS; strand++)
    cursors[strand] = (cursors[strand - 1] ?? 0) + lengths.getUint32(4 * strand - 4, true);
  const module = new Uint8Array(sorted.length - 4 * STRANDS);
  let place = 0;
  walk(module.length, (strand) => {
    const cursor = cursors[strand] ?? 0;
    const byte = sorted[cursor] ?? 0;
    cursors[strand] = cursor + 1;
    module[place++] = byte;
    return byte;
  });
  return module;
}
