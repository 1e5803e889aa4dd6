// Bytes as the text of a script: 13 bits in two of 91 letters, which takes 8% less than base64.

const BASE = 91;
const FIRST = "#".charCodeAt(0);
/** A string in a script element cannot hold these two as they are, so the next two stand for them. */
const [LESS, BACKSLASH, FOR_LESS, FOR_BACKSLASH] = [60, 92, 33, 126];

export function toLetters(bytes: Uint8Array): string {
  const codes: number[] = [];
  const put = (digit: number) => {
    const code = FIRST + digit;
    codes.push(code === LESS ? FOR_LESS : code === BACKSLASH ? FOR_BACKSLASH : code);
  };
  // The first letter says whether the last pair leaves a whole byte that is none of these.
  put(Math.floor((13 * Math.ceil((8 * bytes.length) / 13)) / 8) - bytes.length);
  for (let bit = 0; bit < 8 * bytes.length; bit += 13) {
    const [low = 0, middle = 0, high = 0] = bytes.subarray(bit >> 3, (bit >> 3) + 3);
    const value = ((low | (middle << 8) | (high << 16)) >> (bit & 7)) & 8191;
    put(value % BASE);
    put(Math.floor(value / BASE));
  }
  return new TextDecoder().decode(Uint8Array.from(codes));
}

export function fromLetters(text: string): Uint8Array<ArrayBuffer> {
  const digit = (place: number) => {
    const code = text.charCodeAt(place);
    return (code === FOR_LESS ? LESS : code === FOR_BACKSLASH ? BACKSLASH : code) - FIRST;
  };
  const bytes = new Uint8Array(Math.floor((13 * (text.length - 1)) / 16) - digit(0));
  for (let place = 1, filled = 0, held = 0, count = 0; place < text.length; place += 2) {
    held |= (digit(place) + BASE * digit(place + 1)) << count;
    for (count += 13; count >= 8; count -= 8, held >>= 8) bytes[filled++] = held;
  }
  return bytes;
}
