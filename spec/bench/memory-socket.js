/**
 * A `WebSocket` class with no network behind it, so that a row times only the library, and a promise of its first
 * instance once that is open. It costs the same to hear from through `onmessage` as through a listener.
 */
export function createMemorySocket() {
  let announce;
  const opened = new Promise((resolve) => (announce = resolve));

  class WebSocket {
    readyState = 0;
    bufferedAmount = 0;
    #listeners = { open: [], message: [], error: [], close: [] };

    constructor() {
      setTimeout(() => {
        this.readyState = 1;
        this.onopen?.({});
        for (const listener of this.#listeners.open) listener({});
        announce(this);
      });
    }

    receive(data) {
      const event = { data };
      this.onmessage?.(event);
      for (const listener of this.#listeners.message) listener(event);
    }

    addEventListener(name, listener) {
      this.#listeners[name].push(listener);
    }

    removeEventListener(name, listener) {
      this.#listeners[name] = this.#listeners[name].filter((other) => other !== listener);
    }

    send() {}

    close() {}
  }

  return { WebSocket, opened };
}
