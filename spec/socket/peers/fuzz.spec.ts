import { EventBus } from 'belfry';
import { fromServerEvents, linkBus } from 'belfry/socket';
import fc from 'fast-check';
import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { logOf, own } from '../../support/helpers';
import { connected, until } from '../server';

const SEED = { seed: 20261223 };
const isShort = ({ message }) => message.length <= 301;

describe('the event-stream reader', () => {
  /** The format as the HTML standard describes it, read from a whole body. `null` stands for an event that is too large. */
  function model(bytes, maxSize) {
    const [events, lines] = [
      [],
      new TextDecoder()
        .decode(bytes)
        .split(/\r\n|\r|\n/)
        .slice(0, -1),
    ];
    let [id, type, data] = ['', '', []];
    for (const line of lines) {
      const [, field, value] = /^([^:]*):? ?(.*)$/s.exec(line);
      if (field === 'id' && !value.includes('\0')) id = value;
      if (field === 'event') type = value;
      if (field === 'data') data.push(value);
      if (line) continue;
      const text = data.join('\n');
      if (Buffer.byteLength(text) > maxSize) events.push(null);
      else if (data.length && ['', 'message', 'x'].includes(type)) events.push([type || 'message', id, text]);
      [type, data] = ['', []];
    }
    return events;
  }

  const WORDS = [
    'data',
    'data:',
    'data: ',
    'data: ',
    'id:',
    'event:',
    'retry:',
    ':',
    ' ',
    'x',
    'é'.repeat(300),
    '7',
    '€',
    '😀',
    '\0',
  ];
  const piece = fc.oneof(
    { weight: 9, arbitrary: fc.constantFrom(...WORDS, '\uFEFF', '\u2028', 'ï»¿').map((text) => Buffer.from(text)) },
    { weight: 6, arbitrary: fc.constantFrom('\n', '\n', '\n\n', '\r', '\r\n').map((text) => Buffer.from(text)) },
    { weight: 1, arbitrary: fc.uint8Array({ maxLength: 3 }) },
  );

  it('reads any bytes as the standard does, however they are split, and then the next good event', async () => {
    const spy = vi.spyOn(globalThis, 'fetch');
    own(() => spy.mockRestore());
    const sizes = fc.array(fc.constantFrom(1, 1, 2, 3, 7, 30, 500), { minLength: 1 });
    const pieces = fc.array(piece, { maxLength: 80, size: 'max' });

    const property = fc.asyncProperty(
      pieces,
      sizes,
      fc.constantFrom(4, 7, 12, 605, 9000),
      async (pieces, sizes, max) => {
        const bytes = Buffer.concat([...pieces, Buffer.from('\n\n\ndata: good\n\n')]);
        let [at, turn] = [0, 0];
        const pull = (body) =>
          at < bytes.length ? body.enqueue(bytes.subarray(at, (at += sizes[turn++ % sizes.length]))) : body.close();
        const headers = { 'Content-Type': 'text/event-stream' };
        spy.mockResolvedValue(new Response(new ReadableStream({ pull }), { headers }));
        const log = [];
        const source = fromServerEvents('http://127.0.0.1/', {
          request: { method: 'POST' },
          events: ['message', 'x'],
          maxMessageSize: max,
          decode: (data, { type, lastEventId }) => log.push([type, lastEventId, data]),
          onError: ({ code }) => log.push(code === 'too-large' ? null : code),
        });
        await lastValueFrom(source.pipe(toArray()));
        expect(log).toEqual(model(bytes, max));
        expect(log.at(-1)[2]).toBe('good');
      },
    );
    await fc.assert(property, { ...SEED, numRuns: 400 });
  });
});

it('a link raises the well-formed messages among any others, and forwards them', async () => {
  const anything = fc.anything({ withBigInt: true, withMap: true, withSparseArray: true, withTypedArray: true });
  const mostly = (...good) => fc.oneof({ weight: 3, arbitrary: fc.constantFrom(...good) }, anything);
  const message = fc.record(
    {
      belfry: mostly(1, 1, 2, 0, 1.5),
      type: mostly('saved', 'saved', 'other', '__proto__', 'constructor'),
      via: mostly([], ['a'], ['a', 'b'], [1], new Array(2 ** 32 - 1)),
      value: anything,
    },
    { requiredKeys: ['belfry'] },
  );
  const sent = fc.sample(fc.oneof({ weight: 5, arbitrary: message }, anything), { ...SEED, numRuns: 2000 });
  const wellFormed = sent.filter(
    (each) =>
      Number.isInteger(each?.belfry) &&
      each.belfry > 0 &&
      each.type === 'saved' &&
      Array.isArray(each.via) &&
      each.via.length < 1000 &&
      [...each.via].every((id) => typeof id === 'string'),
  );

  const [relay, far, errors] = [own(new EventBus()), own(new EventBus()), []];
  const [incoming, onward] = [new MessageChannel(), new MessageChannel()];
  own(() => [incoming, onward].forEach(({ port1 }) => port1.close()));
  const options = { events: ['saved'], onError: (error) => errors.push(error) };
  linkBus(relay, incoming.port2, options);
  linkBus(relay, onward.port1, options);
  linkBus(far, onward.port2, options);
  const log = logOf(far.event('saved'));
  for (const each of [...sent, { belfry: 1, type: 'saved', value: 'good', via: [] }]) incoming.port1.postMessage(each);

  await until(() => expect(log.at(-1)).toBe('good'));
  expect(wellFormed.length).toBeGreaterThan(50);
  expect(log).toEqual([...wellFormed.map(({ value }) => structuredClone(value)), 'good']);
  expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['malformed-link-message']));
  expect(errors.every(isShort)).toBe(true);
});

describe('a topic with sequence and epoch', () => {
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(1e300, -1e300, 2 ** 53, 1.5, '3', '/'.repeat(5000), { toString: 1 }, { constructor: { name: [] } }),
  );

  async function subscribe(options) {
    const client = await connected();
    const match = (message) => 'text' in message;
    const log = logOf(client.socket.topic({ subscribe: 'all', match, sequence: ({ seq }) => seq, ...options }));
    return { ...client, log };
  }

  it('goes on counting after any value that is no safe integer', async () => {
    const { publish, log, errors } = await subscribe({});
    const values = fc
      .sample(odd, { ...SEED, numRuns: 1000 })
      .filter((seq) => seq !== null && !Number.isSafeInteger(seq));
    const good = values.map((_, seq) => ({ seq, text: 'good' }));
    await publish(...values.flatMap((seq, index) => [{ seq, text: 'bad' }, good[index]]));
    expect(log).toEqual(good);
    expect(errors.map(({ code }) => code)).toEqual(values.map(() => 'match'));
    expect(errors.every(isShort)).toBe(true);
  });

  it('delivers a new epoch after any numbers and epochs, and drops its repeats', async () => {
    const { publish, log, errors } = await subscribe({ epoch: ({ epoch }) => epoch });
    const bad = fc.record({ seq: fc.oneof(fc.maxSafeInteger(), fc.nat(3), odd), epoch: odd, text: fc.constant('bad') });
    const rounds = fc.sample(fc.array(bad), { ...SEED, numRuns: 200 });
    const good = (round, ...numbers) => numbers.map((seq) => ({ seq, epoch: `round ${round}`, text: 'good' }));
    await publish(...rounds.flatMap((messages, round) => [...messages, ...good(round, 1, 2, 1, 2, 3)]));
    expect(log.filter(({ text }) => text === 'good')).toEqual(rounds.flatMap((_, round) => good(round, 1, 2, 3)));
    expect(new Set(errors.map(({ code }) => code))).toEqual(new Set(['match', 'gap']));
    expect(errors.every(isShort)).toBe(true);
  });
});
