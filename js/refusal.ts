/** Why a question was refused. */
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

/** Refuses an option that a function would otherwise pass over. Each `known` one has a type, or takes `any`. */
export function checkOptions(options: unknown, known: Record<string, "number" | "boolean" | "any">): void {
  const names = Object.keys(known).join(", ");
  if (typeof options !== "object" || options === null)
    throw new SojournError("invalid", "", `The options must be an object, with any of ${names}.`);
  for (const [name, value] of Object.entries(options)) {
    const refuse = (cause: string) => new SojournError("invalid", name, `${name}: ${cause}`);
    if (!Object.hasOwn(known, name)) throw refuse(`This is not one of ${names}.`);
    if (value !== undefined && known[name] !== "any" && typeof value !== known[name])
      throw refuse(known[name] === "number" ? "Give a number." : "Give true or false.");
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
