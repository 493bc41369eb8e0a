import { EventEmitter, on, once as next } from 'node:events';
import { createServer, request } from 'node:http';
import { createInterface } from 'node:readline';
import { PassThrough, Readable } from 'node:stream';
import { iterate, stream } from 'belfry';
import { connectable, lastValueFrom, of, publish, refCount, Subject, take, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { createEmitter, deferred, logOf, own, sleep, throwing } from '../support/helpers';
import { takeReports } from '../support/reports';

const valuesOf = (source) => lastValueFrom(source.pipe(toArray()));

/** Subscribes, and disposes while the source has nothing to give. */
async function disposeWhileIdle(input) {
  const subscription = stream(input).subscribe();
  await sleep();
  subscription.dispose();
}

async function serve(handler) {
  const server = createServer(handler).listen(0, '127.0.0.1');
  own(() => server.close().closeAllConnections());
  await next(server, 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

describe('stream of an async iterable', () => {
  it('removes the listener of events.on at disposal', async () => {
    const emitter = new EventEmitter();
    await disposeWhileIdle(on(emitter, 'x'));
    expect(emitter.eventNames()).toEqual([]);
  });

  it('removes the listener of readline at disposal', async () => {
    const lines = createInterface(new PassThrough());
    await disposeWhileIdle(lines);
    expect(lines.listenerCount('line')).toBe(0);
  });

  it('unsubscribes iterate at disposal', async () => {
    const emitter = createEmitter();
    await disposeWhileIdle(iterate(emitter.event));
    expect(emitter.observed).toBe(false);
  });

  it('ends a generator at its next yield, and reports what its finally throws', async () => {
    const [gate, calls] = [deferred(), []];
    await disposeWhileIdle(
      (async function* () {
        try {
          yield await gate.promise;
          calls.push('went on');
        } finally {
          throwing('stuck')();
        }
      })(),
    );
    gate.resolve();
    await sleep();
    expect([calls, await takeReports()]).toEqual([[], ['stuck']]);
  });

  it.each([
    ['is disposed in a handler', () => ({ value: 1 }), [1, 'complete'], ['next', 'return']],
    ['ends', () => ({ done: true }), ['complete'], ['next']],
    ['fails', throwing('failed'), [{ error: 'failed' }], ['next']],
  ])('makes the calls of for await when it %s', async (_, step, notified, called) => {
    const calls = [];
    const iterator = { next: async () => (calls.push('next'), step()), return: () => calls.push('return') };
    const log = logOf(stream({ [Symbol.asyncIterator]: () => iterator }).pipe(take(1)));
    await sleep();
    expect([log, calls]).toEqual([notified, called]);
  });

  it('takes an iterator without return, and reports one that throws', async () => {
    const idle = (more) => ({ [Symbol.asyncIterator]: () => ({ next: () => deferred().promise, ...more }) });
    await disposeWhileIdle(idle());
    await disposeWhileIdle(idle({ return: throwing('stuck') }));
    await sleep();
    expect(await takeReports()).toEqual(['stuck']);
  });

  it('takes a promise that is also iterable for a promise, as RxJS does', async () => {
    const both = Object.assign(Promise.resolve('result'), { [Symbol.asyncIterator]: throwing('iterated') });
    expect(await valuesOf(stream(both))).toEqual(['result']);
  });
});

describe('stream of a ReadableStream', () => {
  it('cancels and unlocks it at disposal, and reports a cancel that throws', async () => {
    const readable = new ReadableStream({ cancel: throwing('stuck') });
    await disposeWhileIdle(readable);
    expect(readable.locked).toBe(false);
    await sleep();
    expect(await takeReports()).toEqual(['stuck']);
  });

  it.each([
    ['ends', (controller) => controller.close(), 'complete'],
    ['fails', (controller) => controller.error('failed'), { error: 'failed' }],
  ])('unlocks it when it %s', async (_, pull, last) => {
    const readable = new ReadableStream({ start: (controller) => controller.enqueue(1), pull });
    const log = logOf(stream(readable));
    await sleep();
    expect([log, readable.locked]).toEqual([[1, last], false]);
  });

  it('fails for one that is locked', async () => {
    const readable = new ReadableStream();
    readable.getReader();
    await expect(valuesOf(stream(readable))).rejects.toThrow(/locked/);
  });

  it('hangs up on a server that is silent', async () => {
    const closed = deferred();
    const url = await serve((_, response) => response.on('close', () => closed.resolve('closed')).flushHeaders());
    await disposeWhileIdle((await fetch(url)).body);
    expect(await closed.promise).toBe('closed');
  });

  it('reports nothing when one signal ends both a fetch and the subscription', async () => {
    const controller = new AbortController();
    const { signal } = controller;
    const { body } = await fetch(await serve((_, response) => response.flushHeaders()), { signal });
    stream(body).subscribe(null, { signal });
    controller.abort();
    await sleep();
    expect([body.locked, await takeReports()]).toEqual([false, []]);
  });
});

describe('stream of a Node stream', () => {
  it('gives its chunks, or its error', async () => {
    expect(await valuesOf(stream(Readable.from([1, 2])))).toEqual([1, 2]);
    const failing = new Readable({ read: () => failing.destroy(new Error('failed')) });
    await expect(valuesOf(stream(failing))).rejects.toThrow('failed');
  });

  it('destroys it at disposal', async () => {
    const readable = new PassThrough();
    await disposeWhileIdle(readable);
    expect(readable.destroyed).toBe(true);
  });

  it('destroys it when disposed before the first read', async () => {
    const readable = new PassThrough();
    stream(readable).subscribe().dispose();
    await sleep();
    expect(readable.destroyed).toBe(true);
  });

  it('lets a server answer a request whose body it has given up on', async () => {
    const url = await serve(async (incoming, response) => {
      await disposeWhileIdle(incoming);
      response.writeHead(incoming.destroyed ? 408 : 500).end();
    });
    const upload = request(url, { method: 'POST' });
    own(() => upload.destroy());
    upload.write('the start');
    const [response] = await next(upload, 'response');
    expect(response.statusCode).toBe(408);
  });
});

describe('stream of an iterable', () => {
  it('pulls no more than is taken, and reports what its finally throws', async () => {
    let pulled = 0;
    function* count() {
      try {
        for (;;) yield ++pulled;
      } finally {
        throwing('stuck')();
      }
    }
    const log = logOf(stream(count()).pipe(take(2)));
    expect([log, pulled, await takeReports()]).toEqual([[1, 2, 'complete'], 2, ['stuck']]);
  });

  it('completes or fails with it', () => {
    expect(logOf(stream(new Set([1])))).toEqual([1, 'complete']);
    expect(logOf(stream({ [Symbol.iterator]: throwing('failed') }))).toEqual([{ error: 'failed' }]);
  });
});

describe('stream of a connectable', () => {
  it('keeps connect', () => {
    const shared = stream(connectable(of(1)));
    const log = logOf(shared);
    expect(log).toEqual([]);
    shared.connect();
    expect(log).toEqual([1, 'complete']);
  });

  it('works with refCount', () => {
    const [source, calls] = [new Subject(), []];
    const subscription = stream(source.pipe(publish()))
      .pipe(refCount())
      .subscribe((value) => calls.push(value));
    source.next(1);
    subscription.dispose();
    expect([calls, source.observed]).toEqual([[1], false]);
  });
});
