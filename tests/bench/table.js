export const quantile = (values, share) => [...values].sort((a, b) => a - b)[Math.ceil(share * values.length) - 1];
export const median = (values) => quantile(values, 0.5);

/** What `measure` gives, so many times in a row. */
export async function repeated(count, measure) {
  const found = [];
  while (found.length < count) found.push(await measure(found.length));
  return found;
}

export const brief = (value) => String(Number(value.toPrecision(3)));

export function note(name, value, unit = "", ending = "") {
  console.log(`${name.padEnd(66)}${brief(value).padStart(7)} ${unit.padEnd(4)} ${ending}`.trimEnd());
}

/** The ratio is 1 or more where the target is met. */
function row(name, value, unit, target, ratio) {
  note(name, value, unit, `${target.padEnd(8)}${brief(ratio).padStart(6)}  ${ratio >= 1 ? "met" : "MISSED"}`);
}

export const atMost = (name, value, unit, most) => row(name, value, unit, `≤ ${most}`, most / value);
export const atLeast = (name, value, unit, least) => row(name, value, unit, `≥ ${least}`, value / least);
