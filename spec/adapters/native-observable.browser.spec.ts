import { iterate, nextEvent, pausable } from 'belfry';
import { record } from 'belfry/testing';
import { Subject } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { checkObservable } from '../../src/errors/arguments';

/** A native Observable of the `detail` of each event, and whether anything is subscribed to it. */
function createSource() {
  const target = new EventTarget();
  const source = {
    subscribed: false,
    send: (detail) => target.dispatchEvent(new CustomEvent('value', { detail })),
    native: target
      .when('value')
      .map((event) => event.detail)
      .inspect({ subscribe: () => (source.subscribed = true), abort: () => (source.subscribed = false) }),
  };
  return source;
}

describe("the browser's own Observable", () => {
  it('gives nextEvent its next value, and is then unsubscribed', async () => {
    const source = createSource();
    const next = nextEvent(source.native);
    expect(source.subscribed).toBe(true);
    source.send(1);
    expect([await next, source.subscribed]).toEqual([1, false]);
  });

  it('rejects nextEvent on a timeout, an error or completion', async () => {
    const source = createSource();
    await expect(nextEvent(source.native, { timeout: 1 })).rejects.toMatchObject({ name: 'TimeoutError' });
    expect(source.subscribed).toBe(false);
    await expect(nextEvent(new Observable((subscriber) => subscriber.error('failed')))).rejects.toBe('failed');
    await expect(nextEvent(Observable.from([]))).rejects.toMatchObject({ name: 'EmptyError' });
  });

  it('can be iterated until the loop is left', async () => {
    const source = createSource();
    const iterator = iterate(source.native);
    [1, 2, 3].forEach(source.send);
    const values = [];
    for await (const value of iterator) if (values.push(value) === 2) break;
    expect([values, source.subscribed]).toEqual([[1, 2], false]);
  });

  it('can be recorded, and can pause a stream', () => {
    const [paused, lines] = [createSource(), new Subject()];
    const [pauses, output] = [record(paused.native), record(lines.pipe(pausable(paused.native)))];
    paused.send(true);
    lines.next('held');
    expect(output.values).toEqual([]);
    paused.send(false);
    pauses.dispose();
    output.dispose();
    expect([pauses.values, output.values, paused.subscribed]).toEqual([[true, false], ['held'], false]);
  });

  it('is pointed to stream() where only RxJS will do', () => {
    expect(() => checkObservable(createSource().native, 'source')).toThrow(
      'source must be an RxJS Observable (convert it with stream()), not this Observable',
    );
  });
});
