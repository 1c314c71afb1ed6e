// Talks to the server.

const retryDelay = 1500;

/**
 * A Question is a route of which only the latest answer matters. To ask again, or to drop the
 * question, hangs up on the request under way, and that frees its solver.
 */
export class Question {
  #route;
  #listener;
  #timer;
  #controller;

  /** The listener has busy(flag), answered(reply, request) and refused(message, request). */
  constructor(route, listener) {
    this.#route = route;
    this.#listener = listener;
  }

  /** Sends a request after a delay. It is sent again while the server is busy or away. */
  ask(request, delay = 0) {
    this.drop();
    this.#listener.busy(true);
    this.#timer = setTimeout(() => this.#send(request), delay);
  }

  drop() {
    clearTimeout(this.#timer);
    this.#controller?.abort();
  }

  async #send(request) {
    const { signal } = (this.#controller = new AbortController());
    const { status, body } = await post(this.#route, request, signal);
    if (signal.aborted) return;
    if (status === 200) this.#listener.answered(body, request);
    else this.#listener.refused(body.error, request);
    this.#listener.busy(false);
    if (status === 0 || status === 429 || status === 503) this.#timer = setTimeout(() => this.#send(request), retryDelay);
  }
}

async function post(route, request, signal) {
  try {
    const headers = { "Content-Type": "application/json" };
    const response = await fetch(`api/${route}`, { method: "POST", headers, body: JSON.stringify(request), signal });
    return { status: response.status, body: await response.json() };
  } catch {
    return { status: 0, body: { error: "the server does not answer; is `hoare serve` still running?" } };
  }
}

/** Returns the examples, or none if the server does not answer. */
export async function examples() {
  try {
    return (await (await fetch("api/examples")).json()).examples ?? [];
  } catch {
    return [];
  }
}
