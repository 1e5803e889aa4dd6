// An axis of time whose steps have dates and times of day.

import type { Axis, Ends } from "../protocol.js";

/** The dates and times of an axis. */
type Clock = NonNullable<Axis["clock"]>;

const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const DAY = 1440;
const STRIDES = [1, 5, 15, 30, 60, 120, 180, 360, 720];

export function startAt({ step, starts }: Clock, time: number): string {
  return starts[Math.max(0, Math.min(Math.floor(time / step + 1e-6), starts.length - 1))] ?? "";
}

function parts(start: string): { day: string; time: string; minutes: number } {
  const [day, time] = [start.slice(0, Math.max(0, start.lastIndexOf(" "))), start.slice(start.lastIndexOf(" ") + 1)];
  const [hours = 0, minutes = 0] = time.split(":").map(Number);
  return {
    day: day.replace(/^\d{4}-(\d\d)-(\d\d)$/, (_, month, date) => `${Number(date)} ${MONTHS[month - 1]}`),
    time: time.slice(0, 5),
    minutes: 60 * hours + minutes,
  };
}

/** About `count` of them, at round times or at midnights. */
export function clockTicks(
  { step, starts }: Clock,
  [from, to]: Ends,
  count: number,
): { value: number; text: string }[] {
  const first = Math.max(0, Math.round(from / step));
  const shown = starts.slice(first, Math.round(to / step) + 1).map(parts);
  const least = Math.max((to - from) / count, step) / 60;
  const stride = STRIDES.find((own) => own >= least) ?? DAY;
  const isTick = (own: (typeof shown)[number], index: number) => {
    const before = shown[index - 1];
    if (!before) return own.minutes % stride === 0;
    return own.day !== before.day || Math.floor(own.minutes / stride) !== Math.floor(before.minutes / stride);
  };
  return shown
    .map((own, index) => ({ ...own, value: (first + index) * step }))
    .filter(isTick)
    .filter((_, index) => index % Math.ceil(least / Math.max(DAY, step / 60)) === 0)
    .map(({ value, day, time, minutes }) => ({
      value,
      text: day && (minutes < stride || stride === DAY) ? day : time,
    }));
}
