/* global wasm_bindgen */

// The one-file page's worker. The script that wasm-bindgen writes stands before this one.

/**
 * @typedef {{status: number, content_type: string, body: string, free: () => void}} EngineReply
 * @typedef {{answer: (route: string, body: Uint8Array) => EngineReply}} Engine
 * @typedef {{initSync: (given: {module: WebAssembly.Module}) => void, Engine: new () => Engine}} Bindings
 */

/** @type {Bindings} */
// @ts-expect-error It is declared in the generated script.
const bindings = wasm_bindgen;
/** @type {Engine} */
let engine;

// The first message brings the module, and each later one a job.
self.onmessage = ({ data: { module, route, body } }) => {
  if (module) {
    bindings.initSync({ module });
    engine = new bindings.Engine();
    return;
  }
  try {
    const reply = engine.answer(route, new TextEncoder().encode(body));
    self.postMessage({ reply: { status: reply.status, type: reply.content_type, body: reply.body } });
    reply.free();
  } catch (trap) {
    self.postMessage({ failure: String(trap) });
  }
};
