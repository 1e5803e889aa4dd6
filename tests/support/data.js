// Data files that are made up, the same on every run.

function dice(seed) {
  let state = seed;
  return () => {
    state = (state * 48_271) % 2_147_483_647;
    return state / 2_147_483_647;
  };
}

/** Calls that come at 200 an hour and last a Weibull time of about 3 minutes. With `burst`, the rate jumps up and down. */
export function callLog(count, burst = 1) {
  const [next, lines] = [dice(7), ["id,start,duration (s)"]];
  for (let call = 1, time = Date.UTC(2026, 2, 16, 8); call <= count; call++) {
    time -= 18_000 * Math.log(next()) * (call % 400 < 200 ? burst : 1 / burst);
    lines.push(`${call},${new Date(time).toISOString()},${(200 * (-Math.log(next())) ** 0.6).toFixed(4)}`);
  }
  return `${lines.join("\n")}\n`;
}

/** Quarter-hours of up to 600 calls, each with its own handling time. */
export function quarterHours(count) {
  const next = dice(11);
  const row = (_, index) => {
    const calls = Math.round((300 - 280 * Math.cos((Math.PI * index) / 48)) * (0.9 + 0.2 * next()));
    return `${new Date(Date.UTC(2026, 0, 1, 0, 15 * index)).toISOString()},${calls},${(160 + 40 * next()).toFixed(1)}`;
  };
  return `start,calls,aht\n${Array.from({ length: count }, row).join("\n")}\n`;
}

export const MORNING = "Interval;Calls;Agents\n09:00;170;21\n09:30;100;14\n10:00;0;0\nTotal;270;\n";
