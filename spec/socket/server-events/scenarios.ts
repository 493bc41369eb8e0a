import { joined } from 'belfry';
import { fromServerEvents } from 'belfry/socket';
import { lastValueFrom, map, toArray } from 'rxjs';
import { beforeEach, describe, expect, it, vi } from 'vitest';
import { logOf, own, throwing } from '../../support/helpers';

const POST = { method: 'POST', body: 'question' };
const QUICK = { minDelay: 1, maxDelay: 4 };
const whole = (data, { type, lastEventId }) => [type, lastEventId, data];
const eventually = (read) => expect.poll(read, { interval: 5 });
const collect = (source) => lastValueFrom(source.pipe(toArray()));

// A mark, every line ending, characters of two to four bytes, comments, odd fields, and a last event that is cut short.
const BODY = [
  '\uFEFFdata: é€😀\n\n',
  ': comment\r\nid: 1\r\nevent: named\r\ndata:a\r\n:\r\ndata:  b\r\n\r\n',
  'id: 2\rretry: soon\runknown: x\r\r',
  'data\n\r',
  'data: \uFEFF\rdata\r\n\n\n',
  'event: unheard\ndata: x\n\n',
  'id: a\0b\ndata: last\r\r',
  'id: 3\ndata: cut short\n',
].join('');
const EVENTS = [
  ['message', '', 'é€😀'],
  ['named', '1', 'a\n b'],
  ['message', '2', ''],
  ['message', '2', '\uFEFF\n'],
  ['message', '2', 'last'],
];
const READ_ALL = { events: ['message', 'named'], decode: whole };

/** What holds in Node as in a browser. `origin()` is a server of `serveScript`. */
export function describeFetchedEvents(origin) {
  function script(...steps) {
    const name = crypto.randomUUID();
    const requests = async () => (await fetch(`${origin()}/requests/${name}`)).json();
    return {
      url: `${origin()}/script/${name}?steps=${encodeURIComponent(JSON.stringify(steps))}`,
      requests,
      ids: async () => (await requests()).map(({ headers }) => headers['last-event-id']),
      cut: () => fetch(`${origin()}/cut/${name}`),
    };
  }

  /** A network may join chunks, so this hands them over one by one. */
  function respondWith(chunks) {
    const body = new ReadableStream({ pull: (to) => (chunks.length ? to.enqueue(chunks.shift()) : to.close()) });
    const response = new Response(body, { headers: { 'Content-Type': 'text/event-stream' } });
    const spy = vi.spyOn(globalThis, 'fetch').mockResolvedValue(response);
    own(() => spy.mockRestore());
  }

  describe('the format', () => {
    const bytes = new TextEncoder().encode(BODY);

    it('is read the same wherever the chunks are split', async () => {
      for (let at = 0; at <= bytes.length; at++) {
        respondWith([bytes.slice(0, at), new Uint8Array(), bytes.slice(at)]);
        expect(await collect(fromServerEvents(origin(), { ...READ_ALL, request: POST })), `at ${at}`).toEqual(EVENTS);
      }
    });

    it('is read from a server that writes a byte at a time, and onError hears of the unfinished event', async () => {
      const { url } = script({ chunks: Array.from(bytes, (byte) => [byte]) });
      const onError = vi.fn();
      expect(await collect(fromServerEvents(url, { ...READ_ALL, request: POST, onError }))).toEqual(EVENTS);
      expect(onError.mock.calls).toMatchObject([[{ code: 'decode', message: 'The body ended within an event' }]]);
    });

    it.skipIf(!globalThis.document)('is read as EventSource reads it', async () => {
      const log = logOf(fromServerEvents(script({ chunks: [BODY], stays: true }).url, READ_ALL));
      await eventually(() => log).toEqual(EVENTS);
    });

    it('gives an event that ends in CR at once', async () => {
      const log = logOf(fromServerEvents(script({ chunks: ['data: 1\r\r'], stays: true }).url, { request: {} }));
      await eventually(() => log).toEqual(['1']);
    });

    it.each([':', 'unknown: '])('skips a line of %j that is longer than maxMessageSize', async (start) => {
      const texts = ['data: 1\n', start, ...Array(99).fill('x'.repeat(1000)), '\ndata: 2\n\n'];
      respondWith(texts.map((text) => new TextEncoder().encode(text)));
      expect(await collect(fromServerEvents(origin(), { request: POST, maxMessageSize: 9 }))).toEqual(['1\n2']);
    });

    it('refuses an event past maxMessageSize before its end, and reads on after it', async () => {
      const line = `data: ${'x'.repeat(1000)}`;
      const texts = [
        ':\n'.repeat(9000),
        'data: €€€\n\ndata: €€€€\n\n',
        ...Array(99).fill(line),
        '\ndata: x\n\ndata: 2\n\n',
      ];
      const chunks = texts.map((text) => new TextEncoder().encode(text));
      respondWith(chunks);
      const errors = [];
      const onError = ({ code }) => errors.push([code, chunks.length > 90]);
      const events = await collect(fromServerEvents(origin(), { request: POST, maxMessageSize: 9, onError }));
      expect([events, errors]).toEqual([['€€€', '2'], Array(2).fill(['too-large', true])]);
    });
  });

  describe('timeouts', () => {
    beforeEach(() => {
      vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
      own(() => vi.useRealTimers());
    });

    it('resumes with the last id after a body that goes silent, and after a request that is never answered', async () => {
      const server = script(
        { chunks: ['id: 1\ndata: 1\n\n'], stays: true },
        { hangs: true },
        { chunks: ['data: 2\n\n'] },
        { status: 204 },
      );
      const when = vi.fn(() => true);
      const options = { connectTimeout: 70_000, idleTimeout: 40_000, retry: { ...QUICK, when } };
      const log = logOf(fromServerEvents(server.url, options));
      await eventually(() => log).toEqual(['1']);
      vi.advanceTimersByTime(40_000);
      await eventually(server.requests).toHaveLength(2);
      vi.advanceTimersByTime(70_000);
      await eventually(() => log).toEqual(['1', '2', 'complete']);
      expect(when.mock.calls.slice(0, 2)).toMatchObject([
        [{ error: { code: 'heartbeat-timeout' } }],
        [{ error: { code: 'connect-timeout' } }],
      ]);
      expect(await server.ids()).toEqual([undefined, '1', '1', '1']);
      await eventually(server.requests).toMatchObject(Array(4).fill({ open: false }));
    });

    it('counts comments as bytes, and fails a POST that then goes silent, without sending it again', async () => {
      let body;
      const response = new Response(new ReadableStream({ start: (controller) => (body = controller) }), {
        headers: { 'Content-Type': 'text/event-stream' },
      });
      const spy = vi.spyOn(globalThis, 'fetch').mockResolvedValue(response);
      own(() => spy.mockRestore());
      const log = logOf(fromServerEvents(origin(), { request: POST, connectTimeout: 50, idleTimeout: 1000 }));
      for (let round = 0; round < 3; round++) {
        await vi.advanceTimersByTimeAsync(999);
        body.enqueue(new TextEncoder().encode(':'));
      }
      await vi.advanceTimersByTimeAsync(999);
      expect(log).toEqual([]);
      await vi.advanceTimersByTimeAsync(1);
      expect(log).toMatchObject([{ error: { code: 'gave-up', cause: { code: 'heartbeat-timeout' } } }]);
      expect([spy.mock.calls.length, vi.getTimerCount()]).toEqual([1, 0]);
    });

    it('counts a request function that never returns towards connectTimeout, and uses fetch for a timeout', async () => {
      const request = vi.fn(() => POST).mockReturnValueOnce(new Promise(() => {}));
      const { url } = script({ chunks: ['data: 1\n\n'] });
      const log = logOf(fromServerEvents(url, { request, connectTimeout: 70_000, retry: QUICK }));
      vi.advanceTimersByTime(70_000);
      await eventually(() => log).toEqual(['1', 'complete']);
      const EventSource = vi.fn();
      await collect(fromServerEvents(script({ status: 204 }).url, { idleTimeout: 9000, EventSource }));
      expect(EventSource).not.toHaveBeenCalled();
    });
  });

  describe('a GET', () => {
    it('resumes after an end, a cut, a network error, 429 and 5xx, with fresh headers, until a 204', async () => {
      const server = script(
        { chunks: ['id: 1\ndata: 1\n\nid: 2\ndata: cut short'] },
        { chunks: ['id: 2\ndata: 2\n\n'], stays: true },
        { status: 429 },
        { status: 503 },
        { chunks: ['data: 3\n\nid: 4\n\n'] },
        { status: 204 },
      );
      const failing = vi.spyOn(globalThis, 'fetch').mockRejectedValueOnce(new TypeError('Failed to fetch'));
      own(() => failing.mockRestore());
      let token = 0;
      const request = async () => ({ headers: { Authorization: `Bearer ${token++}` } });
      const source = fromServerEvents(server.url, { request, retry: QUICK, decode: whole });
      const logs = [source, source].map(logOf);
      await eventually(() => logs[0].length).toBe(2);
      await server.cut();
      await eventually(() => logs).toEqual(
        Array(2).fill([['message', '1', '1'], ['message', '2', '2'], ['message', '2', '3'], 'complete']),
      );
      expect(await server.ids()).toEqual([undefined, '1', '2', '2', '2', '4']);
      expect(await server.requests()).toMatchObject(
        [1, 2, 3, 4, 5, 6].map((n) => ({ headers: { authorization: `Bearer ${n}`, accept: 'text/event-stream' } })),
      );
    });

    it('resumes after an event that was too large, wherever its id stands', async () => {
      const data = `data: ${'x'.repeat(5000)}\n`;
      const bodies = [`id: 1\n${data}\n`, `${data}id: 2\n\n`, `${data}\n`, `id: 3\n${data}`];
      const spy = vi.spyOn(globalThis, 'fetch').mockImplementation(async () => {
        const body = bodies.shift();
        return new Response(body, { status: body ? 200 : 204, headers: { 'Content-Type': 'text/event-stream' } });
      });
      own(() => spy.mockRestore());
      const onError = vi.fn();
      expect(await collect(fromServerEvents(origin(), { retry: QUICK, maxMessageSize: 9, onError }))).toEqual([]);
      expect(spy.mock.calls.map(([, { headers }]) => headers.get('last-event-id'))).toEqual([null, '1', '2', '2', '2']);
      expect(onError.mock.calls).toMatchObject(Array(4).fill([{ code: 'too-large' }]));
    });

    it('joins the values of a header that is listed twice, as fetch does', async () => {
      const server = script({ status: 204 });
      const headers = ['a', 'b'].map((value) => ['X-Tag', value]);
      await collect(fromServerEvents(server.url, { request: { headers } }));
      expect(await server.requests()).toMatchObject([{ headers: { 'x-tag': 'a, b' } }]);
    });

    it("sends an id as UTF-8, never one that a header can't hold, and none after an empty one", async () => {
      const ids = ['é€', 'a\x01b', 'x\rX-Added: 1', ''];
      const server = script(...ids.map((id) => ({ chunks: [`id: ${id}\ndata\n\n`] })), { status: 204 });
      await collect(fromServerEvents(server.url, { request: { headers: { 'Last-Event-ID': 'own' } }, retry: QUICK }));
      const utf8 = String.fromCharCode(...new TextEncoder().encode('é€'));
      expect(await server.ids()).toEqual(['own', utf8, utf8, 'x', undefined]);
      expect(JSON.stringify(await server.requests())).not.toMatch(/x-added/i);
    });

    it.each([
      ['retry:', { chunks: ['retry: 7000\n\n'] }, 7000],
      ['a retry: too long for a timer', { chunks: ['retry: 99999999999\n\n'] }, 2 ** 31 - 1],
      ['Retry-After in seconds', { status: 429, headers: { 'Retry-After': '7' } }, 7000],
      ['Retry-After as a date', { status: 503, headers: { 'Retry-After': new Date(7000).toUTCString() } }, 7000],
    ])('waits for %s', async (_, step, ms) => {
      vi.useFakeTimers({ now: 0, toFake: ['setInterval', 'clearInterval', 'Date'] });
      own(() => vi.useRealTimers());
      const request = vi.fn(() => ({}));
      const { url } = script(step, { status: 204 });
      let ending;
      await new Promise((when) => {
        ending = collect(fromServerEvents(url, { request, retry: { ...QUICK, when: () => !when() } }));
      });
      vi.advanceTimersByTime(ms - 1);
      expect(request).toHaveBeenCalledTimes(1);
      vi.advanceTimersByTime(1);
      expect([request.mock.calls.length, await ending]).toEqual([2, []]);
    });

    it('gives up as the retry options say, naming the last failure', async () => {
      const server = script({ status: 502 });
      const when = vi.fn(() => true);
      await expect(
        collect(fromServerEvents(server.url, { retry: { ...QUICK, maxAttempts: 2, when } })),
      ).rejects.toMatchObject({ code: 'gave-up', message: expect.stringMatching(/maxAttempts is 2: .* status 502$/) });
      expect(when.mock.calls).toMatchObject(Array(3).fill([{ status: 502 }]));
    });

    it.each([
      [{ status: 401 }, /was refused with status 401$/],
      [{ headers: { 'Content-Type': 'text/html' }, stays: true }, /has the content type text\/html/],
    ])('fails for %j, naming it, and without the query', async (step, message) => {
      const server = script(step);
      const error = await collect(fromServerEvents(server.url, { retry: QUICK })).catch((error) => error);
      expect(error).toMatchObject({ code: 'gave-up', message: expect.stringMatching(message) });
      expect(error.message).not.toContain('steps');
      await eventually(server.requests).toMatchObject([{ open: false }]);
    });

    it('loses one attempt to a request function that fails, and repeats no header in the error', async () => {
      const request = vi
        .fn(() => ({}))
        .mockImplementationOnce(throwing('failed'))
        .mockResolvedValueOnce({ headers: { Authorization: 'secret\nX: 1' } });
      const errors = [];
      const { url } = script({ chunks: ['data: 1\n\n'] }, { status: 204 });
      const options = { request, retry: QUICK, onError: (error) => errors.push(error) };
      expect(await collect(fromServerEvents(url, options))).toEqual(['1']);
      expect(errors).toMatchObject([{ code: 'connect', cause: 'failed' }, { code: 'connect' }]);
      expect(`${errors[1].message} ${errors[1].cause.stack}`).not.toContain('secret');
    });
  });

  describe('a POST', () => {
    it('completes with its body', async () => {
      const server = script({ chunks: ['data: 1\n\n'] });
      expect(await collect(fromServerEvents(server.url, { request: POST, retry: QUICK }))).toEqual(['1']);
      expect(await server.requests()).toMatchObject([POST]);
    });

    it('can be given as a Request, whose body is sent whole on each attempt', async () => {
      const server = script({ status: 503 }, { chunks: ['data: 1\n\n'] });
      const request = new Request(server.url, { ...POST, headers: { Authorization: 'Bearer 1' } });
      expect(await collect(fromServerEvents(server.url, { request, retry: QUICK }))).toEqual(['1']);
      expect(await collect(fromServerEvents(server.url, { request: async () => request }))).toEqual(['1']);
      expect(await server.requests()).toMatchObject(Array(3).fill({ ...POST, headers: { authorization: 'Bearer 1' } }));
    });

    it.each([
      ['is cut', { chunks: ['data: 1\n\n'], stays: true }, ['1']],
      ['gets a 503', { status: 503 }, []],
    ])('fails when it %s, and is not sent again', async (_, step, events) => {
      const server = script(step);
      const log = logOf(fromServerEvents(server.url, { request: POST }));
      await eventually(() => log.length).toBeGreaterThan(0);
      await server.cut();
      await eventually(() => log).toMatchObject([...events, { error: { code: 'gave-up' } }]);
      expect(await server.requests()).toHaveLength(1);
    });

    it('is sent again with retry, as often as that says', async () => {
      const server = script({ chunks: ['id: 1\ndata: 1\n\n'], stays: true });
      const source = fromServerEvents(server.url, { request: POST, retry: { ...QUICK, maxAttempts: 1 } });
      source.subscribe({ next: server.cut, error() {} });
      await expect(collect(source)).rejects.toMatchObject({ code: 'gave-up' });
      expect([await server.requests(), await server.ids()]).toMatchObject([
        [POST, POST],
        [undefined, '1'],
      ]);
    });
  });

  describe('a refusal', () => {
    const failureOf = (source) => collect(source).then(expect.unreachable, (error) => error);
    const headers = { 'Content-Type': 'application/json', 'Retry-After': '0' };

    it.each([
      ['a POST', 429, { request: POST }],
      ['a POST', 400, { request: POST }],
      ['a GET', 403, { request: {} }],
      ['a GET that runs out of attempts', 503, { retry: { ...QUICK, maxAttempts: 1 } }],
      ['a GET that gets another content type', 200, { request: {} }],
    ])('of %s with %i has the response', async (_, status, options) => {
      const { url } = script({ status, headers, chunks: ['{"reason":', '"quota €"}'] });
      const { code, message, response } = await failureOf(fromServerEvents(url, options));
      expect([code, response.status, response.body]).toEqual(['gave-up', status, '{"reason":"quota €"}']);
      expect([response.headers.get('retry-after'), message.includes('quota')]).toEqual(['0', false]);
    });

    it('shows its response to retry.when', async () => {
      const { url } = script({ status: 429, chunks: ['soon'] }, { status: 429, chunks: ['never'] });
      const retry = { ...QUICK, when: ({ error }) => error.response.body === 'soon' };
      expect((await failureOf(fromServerEvents(url, { retry }))).response.body).toBe('never');
    });

    it('keeps 64 kB of the body, in whole characters, and reads no further', async () => {
      const chunk = new TextEncoder().encode('€'.repeat(1000));
      const body = new ReadableStream({ pull: (to) => to.enqueue(chunk) });
      const spy = vi.spyOn(globalThis, 'fetch').mockResolvedValue(new Response(body, { status: 400 }));
      own(() => spy.mockRestore());
      const { response } = await failureOf(fromServerEvents(origin(), { request: POST }));
      expect(response.body).toBe('€'.repeat(21_333));
    });

    it('keeps what has come of a body that never ends, and closes the request', async () => {
      const server = script({ status: 403, chunks: ['Not'], stays: true });
      expect((await failureOf(fromServerEvents(server.url, { request: {} }))).response.body).toBe('Not');
      await eventually(server.requests).toMatchObject([{ open: false }]);
    });

    it('is retried with a new token if retryStatuses lists it, and loses no event', async () => {
      const server = script(
        { chunks: ['id: 1\ndata: 1\n\n'] },
        { status: 401 },
        { chunks: ['data: 2\n\n'] },
        { status: 403 },
      );
      let token = 0;
      const when = vi.fn(() => true);
      const request = async () => ({ headers: { Authorization: `${++token}` } });
      const log = logOf(fromServerEvents(server.url, { request, retryStatuses: [401], retry: { ...QUICK, when } }));
      await eventually(() => log).toMatchObject(['1', '2', { error: { response: { status: 403 } } }]);
      expect(when.mock.calls.map(([{ status }]) => status)).toEqual([undefined, 401, undefined]);
      expect((await server.requests())[2].headers).toMatchObject({ authorization: '3', 'last-event-id': '1' });
    });

    it('lets a POST be sent again only for a status in retryStatuses', async () => {
      const server = script({ status: 401 }, { status: 503 });
      const error = await failureOf(fromServerEvents(server.url, { request: POST, retryStatuses: [401] }));
      expect([error.response.status, await server.requests()]).toMatchObject([503, [POST, POST]]);
    });
  });

  describe.each([['fetch', { retry: QUICK }], ...(globalThis.document ? [['EventSource', {}]] : [])])(
    'joined, with %s',
    (_, options) => {
      /** Returns one log of the stream's events and of what `joined` says. */
      function watch(source) {
        const log = logOf(joined(source));
        const subscription = own(
          source.subscribe({ next: (value) => log.push(value), error: () => log.push('failed') }),
        );
        return { log, subscription };
      }

      it('is true from the headers of each response until its end, and false before the stream fails', async () => {
        const { url } = script({ chunks: ['retry: 1\ndata: a\n\n'] }, { chunks: [':\n'] }, { status: 403 });
        const { log } = watch(fromServerEvents(url, options));
        await eventually(() => log).toEqual([false, true, 'a', false, true, false, 'failed']);
      });

      it('is false for a moment at each dropped event, and after the last subscriber', async () => {
        const { url } = script({
          chunks: ['data: 1\n\ndata: {\n\ndata: 2\n\ndata: 123456\n\ndata: 3\n\n'],
          stays: true,
        });
        const decode = (text) => JSON.parse(text);
        const { log, subscription } = watch(
          fromServerEvents(url, { ...options, decode, maxMessageSize: 5, onError() {} }),
        );
        await eventually(() => log).toContain(3);
        subscription.dispose();
        expect(log).toEqual([false, true, 1, false, true, 2, false, true, 3, false]);
      });

      it("takes no event of the server's for a change of the connection", async () => {
        const { url } = script({ chunks: ['event: error\ndata: a\n\nevent: open\ndata: b\n\n'], stays: true });
        const { log } = watch(fromServerEvents(url, { ...options, events: ['error', 'open'] }));
        await eventually(() => log).toEqual([false, true, 'a', 'b']);
      });

      it("is the same property for a pipe, and watching it doesn't connect", async () => {
        const server = script({ status: 204 });
        const source = fromServerEvents(server.url, options);
        expect(joined(source.pipe(map(Number)))).toBe(joined(source));
        expect([logOf(joined(source)), await server.requests()]).toEqual([[false], []]);
      });
    },
  );

  describe('ending', () => {
    it('aborts on disposal, also in mid-chunk', async () => {
      const server = script({ chunks: ['data: 1\n\ndata: 2\n\n'], stays: true });
      const decode = vi.fn(String);
      const subscription = fromServerEvents(server.url, { request: {}, decode }).subscribe(() =>
        subscription.dispose(),
      );
      await eventually(server.requests).toMatchObject([{ open: false }]);
      expect(decode).toHaveBeenCalledTimes(1);
    });

    it("fails with the reason of the request's own signal", async () => {
      const server = script({ chunks: ['data: 1\n\n'], stays: true });
      const controller = new AbortController();
      const source = fromServerEvents(server.url, { request: { signal: controller.signal } });
      const log = logOf(source);
      await eventually(() => log).toEqual(['1']);
      controller.abort('why');
      expect([log, logOf(source)]).toEqual([['1', { error: 'why' }], [{ error: 'why' }]]);
      await eventually(server.requests).toMatchObject([{ open: false }]);
    });
  });

  it.each([
    ['Bearer secret', 'options must be an object'],
    [{ request: new Headers({ a: 'secret' }) }, 'options.request must be'],
    [{ idleTimeout: -1 }, 'options.idleTimeout must be'],
    [{ connectTimeout: '1' }, 'options.connectTimeout must be'],
    [{ request: 'secret' }, 'options.request must be'],
    [{ request: { body: 'on a GET' } }, 'options.request must be'],
    [{ request: { headers: { a: 'secret\n' } } }, 'options.request.headers must be'],
    [{ retry: { minDelay: 9, maxDelay: 1 } }, 'options.retry.maxDelay must be'],
    [{ retryStatuses: 401 }, 'options.retryStatuses must be'],
    [{ retryStatuses: [200] }, 'options.retryStatuses must be'],
    [{ maxMessageSize: 0 }, 'options.maxMessageSize must be'],
  ])('refuses %j', (options, message) => {
    expect(() => fromServerEvents('/events', options)).toThrow(new RegExp(`^${message}(?!.*secret)`));
  });

  return script;
}
