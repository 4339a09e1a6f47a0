/* exported ask */

// How a request reaches the engine: over HTTP where a server made the page, or as a message to a
// worker where the page carries the engine. Both give a `Response`, so no other script can tell.

/**
 * @typedef {{status: number, type: string, body: string}} Reply
 * @typedef {{reply?: Reply, failure?: string}} WorkerMessage
 */

/** How long a job may run, and how long one that is out of date may go on, in milliseconds. */
const LONGEST_JOB = 60000;
const GRACE = 100;

/** The WebAssembly module, packed with zlib and written in base 64. Only the one-file page has it. */
const packedEngine = document.getElementById("engine")?.textContent;
/** It is compiled once, so that a new worker starts at once. */
const compiledEngine = packedEngine ? compileEngine(packedEngine) : null;
/** @type {Worker | null} */
let worker = null;
/** The end of the queue of jobs. @type {Promise<unknown>} */
let lastJob = Promise.resolve();

/**
 * @param {string} packed
 * @returns {Promise<WebAssembly.Module>}
 */
async function compileEngine(packed) {
  const binary = atob(packed);
  const bytes = new Uint8Array(binary.length);
  for (let at = 0; at < binary.length; at += 1) bytes[at] = binary.charCodeAt(at);
  const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return WebAssembly.compile(await new Response(unpacked).arrayBuffer());
}

/**
 * @param {WebAssembly.Module} module
 * @returns {Worker}
 */
function startWorker(module) {
  const script = document.getElementById("worker")?.textContent ?? "";
  const started = new Worker(URL.createObjectURL(new Blob([script], { type: "text/javascript" })));
  started.postMessage({ module });
  return started;
}

/**
 * Runs one job in the worker. A worker cannot be interrupted, and its memory is not to be trusted
 * after a trap, so in either case it is ended, and the next job starts another.
 * @param {WebAssembly.Module} module
 * @param {string} route
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
function runInWorker(module, route, body, signal) {
  signal?.throwIfAborted();
  const running = (worker ??= startWorker(module));
  return new Promise((resolve, reject) => {
    /** @param {unknown} reason */
    const stop = (reason) => {
      finish();
      running.terminate();
      worker = null;
      reject(reason);
    };
    let timer = setTimeout(stop, LONGEST_JOB, new Error(`The job passed the limit of ${LONGEST_JOB / 1000} seconds.`));
    const giveUp = () => {
      clearTimeout(timer);
      timer = setTimeout(stop, GRACE, signal?.reason);
    };
    const finish = () => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
    };
    signal?.addEventListener("abort", giveUp);
    running.onerror = (event) => stop(new Error(`The engine did not start: ${event.message}`));
    running.onmessage = (/** @type {MessageEvent<WorkerMessage>} */ { data: { reply, failure } }) => {
      if (!reply) return stop(new Error(`The engine stopped (${failure}). Your text is kept.`));
      finish();
      if (signal?.aborted) reject(signal.reason);
      else resolve(new Response(reply.body, { status: reply.status, headers: { "Content-Type": reply.type } }));
    };
    running.postMessage({ route, body });
  });
}

/**
 * The server finishes every job that it has been sent. So one that is out of date is waited for,
 * and those that are aborted meanwhile are never sent.
 * @param {string} route
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
async function runOnServer(route, body, signal) {
  signal?.throwIfAborted();
  const response = await fetch(route, { method: "POST", headers: { "Content-Type": "application/json" }, body }).catch(() => {
    throw new Error("No answer. Is `ebnet serve` still running?");
  });
  signal?.throwIfAborted();
  return response;
}

/**
 * Posts JSON to a route such as `analyze`. An aborted request is rejected with an `AbortError`.
 * @param {string} route
 * @param {string} body
 * @param {AbortSignal} [signal]
 * @returns {Promise<Response>}
 */
function ask(route, body, signal) {
  const job = lastJob.then(async () => {
    return compiledEngine ? runInWorker(await compiledEngine, `/${route}`, body, signal) : runOnServer(route, body, signal);
  });
  lastJob = job.catch(() => {});
  return job;
}
