// Files inside a script: gzip, then base64. No bundler or host then has to find a file of another kind.

export function unpacked(base64: string): ReadableStream<Uint8Array<ArrayBuffer>> {
  const letters = atob(base64);
  const bytes = new Uint8Array(letters.length);
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at);
  return new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
}

/** Compiles a module as its bytes arrive, whatever type its host gave it. */
export function compiled(bytes: ReadableStream<Uint8Array<ArrayBuffer>>): Promise<WebAssembly.Module> {
  return WebAssembly.compileStreaming(new Response(bytes, { headers: { "content-type": "application/wasm" } }));
}
