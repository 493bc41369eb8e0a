// A stream's built-in iterator delays `return` until a pending read has finished. These iterators end the stream at
// once.

export interface NodeStream<T> extends AsyncIterable<T> {
  destroy(): void;
}

const DONE = { done: true, value: undefined } as const;

export function iterateWebStream<T>(stream: ReadableStream<T>): AsyncIterator<T> {
  const reader = stream.getReader();
  return {
    async next() {
      try {
        const result = await reader.read();
        if (!result.done) return result;
      } catch (error) {
        reader.releaseLock();
        throw error;
      }
      reader.releaseLock();
      return DONE;
    },
    async return() {
      // `cancel` is optional, because RxJS also accepts a reader that has only `read` and `releaseLock`.
      const outcomes = Promise.allSettled([reader.closed, reader.cancel?.()]);
      reader.releaseLock();
      const [closed, cancelled] = await outcomes;
      // Cancelling a stream that has already failed, such as the body of an aborted `fetch`, only repeats its error.
      if (cancelled.status === 'rejected' && closed.status === 'fulfilled') throw cancelled.reason;
      return DONE;
    },
  };
}

export function iterateNodeStream<T>(stream: NodeStream<T>): AsyncIterator<T> {
  const iterator = stream[Symbol.asyncIterator]();
  return {
    next: () => iterator.next(),
    async return() {
      // `for await` uses the static `destroy` too. Unlike the method, it keeps a request's socket open for the
      // response.
      const { destroy } = stream.constructor as { destroy?: (stream: unknown) => void };
      if (destroy) destroy(stream);
      else stream.destroy();
      return (await iterator.return?.()) ?? DONE;
    },
  };
}
