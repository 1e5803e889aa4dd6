// Numbers on axes and in chart tables. Metrics come from the core already in words.

import type { Axis, Figure } from "../protocol.js";
import { startAt } from "./clock.js";

const RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹";

export function numberOf(figure: Figure): number {
  return figure === "infinite" ? Number.POSITIVE_INFINITY : figure;
}

export function written(number: number, digits = 4): string {
  if (!Number.isFinite(number)) return "∞";
  const size = Math.abs(number);
  if (size === 0 || (size >= 1e-4 && size < 1e7)) {
    return String(Number(number.toPrecision(Math.max(digits, Math.ceil(Math.log10(size || 1)))))).replace("-", "−");
  }
  const [mantissa = "", exponent = ""] = number.toExponential(digits - 1).split("e");
  const power = `10${[...String(Number(exponent))].map((digit) => RAISED[Number(digit)] ?? "⁻").join("")}`;
  return Number(mantissa) === 1 ? power : `${String(Number(mantissa)).replace("-", "−")} × ${power}`;
}

export function withUnit(axis: Axis, value: number, digits = 4): string {
  if (axis.clock) return startAt(axis.clock, value);
  const space = /^\p{L}/u.test(axis.unit) ? " " : "";
  return Number.isFinite(value) ? `${written(value * axis.scale, digits)}${space}${axis.unit}` : "∞";
}

export function titleOf({ label, unit }: Pick<Axis, "label" | "unit">): string {
  const symbol = unit.replace(/^\//, "per ");
  return !unit ? label : label.endsWith(")") ? `${label}, ${symbol}` : `${label} (${symbol})`;
}
