// Stands in for the Node module that the xz reader falls back on. Every engine that runs Sojourn has this class.

export const { ReadableStream } = globalThis;
