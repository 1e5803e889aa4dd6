export const exponential = (mean) => ({ dist: "exponential", mean });

export const stationsOf = (count, station) =>
  Array.from({ length: count }, (_, index) => ({ name: `s${index}`, ...station(index) }));

/** At a load of 0.9. */
export const servers = (count) => ({
  kind: "queue",
  arrivals: exponential(1 / (0.9 * count)),
  service: exponential(1),
  servers: count,
});

export const stationsInARow = (count) => ({
  kind: "network",
  arrivals: exponential(1),
  stations: stationsOf(count, () => ({ service: exponential(0.75) })),
});

export const lattice = (side) => ({
  model: {
    kind: "chain",
    variables: ["a", "b"].map((name) => ({ name, max: side - 1 })),
    rules: [
      { when: `a < ${side - 1}`, rate: 1, set: { a: "a + 1" } },
      { when: `a > 0 && b < ${side - 1}`, rate: 1.2, set: { a: "a - 1", b: "b + 1" } },
      { when: "b > 0", rate: 1.1, set: { b: "b - 1" } },
    ],
    rewards: { jobs: { value: "=a + b" } },
  },
});
