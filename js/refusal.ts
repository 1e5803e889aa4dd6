export type ErrorCode = "invalid" | "too-large" | "needs-simulation" | "unreachable";

/** A refusal. Its message names the place and the cause. */
export class SojournError extends Error {
  override readonly name = "SojournError";
  readonly code: ErrorCode;
  /** The place in the scenario, such as `model.servers`. It is empty for the whole document. */
  readonly path: string;

  constructor(code: ErrorCode, path: string, message: string) {
    super(message);
    this.code = code;
    this.path = path;
  }
}

/** A scenario as JSON text. JSON itself would turn Infinity into null. */
export function toText(scenario: unknown): string {
  if (typeof scenario === "string") return scenario;
  const spell = (_: string, value: unknown) =>
    typeof value !== "number" || Number.isFinite(value) ? value : value > 0 ? "infinite" : String(value);
  try {
    return JSON.stringify(scenario, spell) ?? "";
  } catch (fault) {
    throw new SojournError("invalid", "", `The scenario cannot be written as JSON: ${(fault as Error).message}`);
  }
}
