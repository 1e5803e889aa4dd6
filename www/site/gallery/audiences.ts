/** The rows with which the gallery opens: where each kind of user starts. */
export const AUDIENCES: Record<string, string[]> = {
  "For students": ["first-lecture", "finite-room", "variable-service", "jackson", "own-chain"],
  "For call centre planners": ["support-line", "impatient-callers", "lunch-hour", "busy-signal", "trunk-group"],
  "For software engineers": ["server-pool", "three-tier", "two-choices", "retry-storm", "redundant-pair"],
  "For network engineers": ["router-buffer", "diffserv", "policer", "red", "wifi"],
  "For hospitals and factories": ["triage", "hospital-beds", "appointments", "blocking-line", "repair-shop"],
};
