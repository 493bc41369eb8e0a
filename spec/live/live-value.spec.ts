import { derive, Emitter, liveValue } from 'belfry';
import { defer, NEVER, of, Subject, throwError } from 'rxjs';
import { describe, expect, it, vi } from 'vitest';
import { logOf, own, throwing } from '../support/helpers.ts';
import { takeReports } from '../support/reports.ts';
import { createLiveText, createText, FRAME, useFakeTimers, wait } from './support.ts';

useFakeTimers();

describe('starting and stopping', () => {
  it('does nothing until it has a subscriber', async () => {
    const { value, changes, isJoined, loads } = createText();
    isJoined.value = true;

    value.reload();
    await wait(5000);

    expect(value.value).toEqual({ status: 'loading', data: undefined, error: undefined });
    expect([loads.length, changes.observed]).toEqual([0, false]);
  });

  it('loads once for all subscribers, when it is joined', async () => {
    const { watch, isJoined, loads, log, answer } = createText();
    watch();
    watch();
    await wait(900);
    expect(loads).toHaveLength(0);

    isJoined.value = true;
    await answer('ab');
    await wait(5000);

    expect(loads).toHaveLength(1);
    expect(log).toEqual(['loading', 'loading', 'live ab', 'live ab']);
  });

  it('loads after a second without a join, and again at the join', async () => {
    const { watch, isJoined, log, answer, push } = createText();
    watch();

    await wait(1000);
    await answer('a');
    push('b');
    await wait(FRAME);
    isJoined.value = true;
    await answer('abc');

    expect(log).toEqual(['loading', 'stale a', 'live abc']);
  });

  it('shows initial as stale, and then waits for the join', async () => {
    const { watch, isJoined, loads, log, answer } = createText({ initial: { text: 'a' } });
    watch();
    await wait(5000);
    expect(loads).toHaveLength(0);

    isJoined.value = true;
    await answer('ab');

    expect(log).toEqual(['stale a', 'live ab']);
  });

  it('after its last subscriber, unsubscribes, aborts its load, and keeps every change as stale', async () => {
    const { value, subscription, changes, loads, push, shown } = await createLiveText('a');
    push('b');
    value.reload();

    subscription.dispose();

    expect(shown()).toBe('stale ab');
    expect(loads.map(({ signal }) => signal.aborted)).toEqual([false, true]);
    expect([changes.observed, vi.getTimerCount()]).toEqual([false, 0]);
  });

  it('loads again for a later subscriber', async () => {
    const { subscription, watch, log, answer } = await createLiveText('a');
    subscription.dispose();

    watch();
    await answer('abc');

    expect(log).toEqual(['stale a', 'live abc']);
  });

  it('starts and stops with a derived property', async () => {
    const { value, isJoined, changes, answer, shown } = createText();
    isJoined.value = true;
    const length = derive((get) => get(value).data?.text.length);
    const lengths = [];

    const subscription = length.subscribe((count) => lengths.push(count));
    await answer('abc');
    subscription.dispose();

    expect(lengths).toEqual([undefined, 3]);
    expect([changes.observed, shown()]).toEqual([false, 'stale abc']);
  });

  it('takes a snapshot that is no promise, or is undefined', async () => {
    const log = logOf(liveValue(NEVER, { load: () => undefined, joined: of(true) }));
    await wait(0);

    expect(log.map(({ status }) => status)).toEqual(['loading', 'live']);
  });

  it('is stale for good once the changes have completed', async () => {
    const { changes, rejoin, loads, log } = await createLiveText('a');

    changes.dispose();
    rejoin();
    await wait(60_000);

    expect([log, loads.length]).toEqual([['stale a'], 1]);
  });
});

describe('joins', () => {
  it('is stale at once when the join is lost, and loads at the next join', async () => {
    const { isJoined, log, answer } = await createLiveText('a');

    isJoined.value = false;
    expect(log).toEqual(['stale a']);
    isJoined.value = true;
    await answer('abc');

    expect(log).toEqual(['stale a', 'live abc']);
  });

  it('aborts a load from before the join, and ignores its result', async () => {
    const { watch, isJoined, rejoin, loads, log, answer } = createText();
    watch();
    isJoined.value = true;

    rejoin();
    await answer('ab');
    loads[0].resolve({ text: 'a', seq: 1 });
    await wait(FRAME);

    expect(loads[0].signal.aborted).toBe(true);
    expect(log).toEqual(['loading', 'live ab']);
  });

  it("shows a load as stale if the join was lost meanwhile, and doesn't apply older changes to it", async () => {
    const { watch, isJoined, push, log, answer } = createText({ sequence: undefined });
    watch();
    isJoined.value = true;
    push('a');

    isJoined.value = false;
    await answer('ab');

    expect(log).toEqual(['loading', 'stale ab']);
  });

  it('loads once a second while the join flaps, and is live soon after it has settled', async () => {
    const load = vi.fn(() => ({ text: 'a', seq: 1 }));
    const { watch, rejoin, shown } = createText({ load });
    watch();

    for (let flap = 0; flap < 1000; flap++) {
      rejoin();
      await wait(10);
    }
    await wait(1000);

    expect(load).toHaveBeenCalledTimes(4 + 10);
    expect(shown()).toBe('live a');
  });
});

describe('numbered changes', () => {
  it('applies those that arrived during the load, and drops those that the snapshot holds', async () => {
    const { watch, isJoined, push, log, answer } = createText();
    watch();
    isJoined.value = true;

    push('bcd');
    await answer('abc');

    expect(log).toEqual(['loading', 'live abcd']);
  });

  it('drops a change that the snapshot holds when it arrives afterwards, and a repeat', async () => {
    const { push, log, loads } = await createLiveText('abc');

    push('bcdde');
    await wait(FRAME);

    expect([log, loads.length]).toEqual([['live abcde'], 1]);
  });

  it('loads at a skipped number, and publishes no data with a hole', async () => {
    const { push, log, answer } = await createLiveText('a');

    push('bde');
    await answer('abcd');

    expect(log).toEqual(['stale a', 'live abcde']);
  });

  it('loads with back-off while the snapshot is too old to meet the kept changes', async () => {
    const { watch, isJoined, push, log, loads, answer, nextLoad } = createText();
    watch();
    isJoined.value = true;
    push('d');

    for (let lag = 0; lag < 4; lag++) {
      await answer('ab');
      await nextLoad();
    }
    await answer('abc');

    expect(new Set(log)).toEqual(new Set(['loading', 'stale ab', 'live abcd']));
    expect(loads[4].at - loads[3].at).toBeGreaterThanOrEqual(4000);
  });

  it('never goes back to an older snapshot of the same numbering', async () => {
    const { value, log, answer, nextLoad } = await createLiveText('abc');

    value.reload();
    for (let lag = 0; lag < 3; lag++) {
      await answer('ab');
      await nextLoad();
    }
    await answer('abcd');

    expect(log).toEqual(['stale abc', 'live abcd']);
  });

  it('without epochs, takes lower numbers after a join for a restart once a second snapshot has them', async () => {
    const { rejoin, push, log, answer, nextLoad } = await createLiveText('abc');

    rejoin();
    await answer('A');
    await nextLoad();
    await answer('A');
    push('B');
    await wait(FRAME);

    expect(log).toEqual(['stale abc', 'live A', 'live AB']);
  });

  it('loads at another epoch, until the snapshot has it too', async () => {
    const { push, log, answer, nextLoad } = await createLiveText('abc', { epoch: ({ epoch }) => epoch }, 1);

    push('A', 2);
    for (let lag = 0; lag < 2; lag++) {
      await answer('abc', 1);
      await nextLoad();
    }
    await answer('', 2);

    expect(new Set(log)).toEqual(new Set(['stale abc', 'live A']));
  });

  it('gets past kept changes of an epoch that has ended', async () => {
    const { value, push, shown, answer, nextLoad } = await createLiveText('a', { epoch: ({ epoch }) => epoch }, 1);
    value.reload();
    push('b', 1);

    await answer('A', 2);
    await nextLoad();
    await answer('A', 2);

    expect(shown()).toBe('live A');
  });

  it('keeps 10,000 changes during a load, and loads again at the next', async () => {
    const { watch, isJoined, changes, loads, answer, value } = createText({ sequence: undefined });
    watch();
    isJoined.value = true;

    for (let count = 0; count < 10_000; count++) changes.emit({ letter: 'x' });
    expect(loads).toHaveLength(1);
    changes.emit({ letter: 'x' });
    await answer('all');

    expect(loads.map(({ signal }) => signal.aborted)).toEqual([true, false]);
    expect(value.value).toMatchObject({ status: 'live', data: { text: 'all' } });
  });

  it('reports a change without a number, and loads', async () => {
    const { changes, log, answer } = await createLiveText('a');

    changes.emit({ letter: 'b', seq: '2' });
    await answer('ab');

    expect(await takeReports()).toEqual([new TypeError("The result of options.sequence must be an integer, not '2'")]);
    expect(log).toEqual(['stale a', 'live ab']);
  });

  it('fails for a snapshot without a number', async () => {
    const { watch, isJoined, value } = createText({ load: () => ({ text: 'a' }) });
    watch();

    isJoined.value = true;
    await wait(0);

    expect(value.value.error).toEqual(
      new TypeError('The result of options.sequence must be an integer, not undefined'),
    );
  });
});

describe('without apply', () => {
  it('runs one load at a time, and one more if changes came meanwhile', async () => {
    const { push, log, loads, answer } = await createLiveText('a', { apply: undefined, sequence: undefined });

    push('bcd');
    expect(loads).toHaveLength(2);
    await answer('ab');
    await answer('abcd');
    await wait(60_000);

    expect(log).toEqual(['stale a', 'stale ab', 'live abcd']);
    expect(loads.map(({ signal }) => signal.aborted)).toEqual([false, false, false]);
  });

  it('with numbers, loads only for changes that the snapshot lacks, and backs off while it lags', async () => {
    const { push, shown, loads, answer, nextLoad } = await createLiveText('ab', { apply: undefined });

    push('bcd');
    await answer('ab');
    expect(loads).toHaveLength(2);
    await nextLoad();
    push('e');
    await answer('abcde');
    await wait(60_000);

    expect([shown(), loads.length]).toEqual(['live abcde', 3]);
  });

  it("doesn't skip the back-off for a change, but loads for one after it has given up", async () => {
    const options = { apply: undefined, sequence: undefined, retry: { maxAttempts: 2 } };
    const { push, loads, fail, nextLoad } = await createLiveText('a', options);
    push('b');

    await fail(new Error('Down'));
    push('c');
    expect(loads).toHaveLength(2);
    await nextLoad();
    await fail(new Error('Down'));
    push('d');

    expect(loads).toHaveLength(4);
  });
});

describe('failures', () => {
  const error = new Error('Down');

  it('keeps the data and the changes while a failed load is retried', async () => {
    const { value, push, log, answer, fail, nextLoad } = await createLiveText('a');
    value.reload();

    await fail(error);
    expect(value.value.error).toBe(error);
    push('b');
    await nextLoad();
    await answer('a');

    expect(log).toEqual(['stale a', 'error a', 'live ab']);
    expect(value.value.error).toBeUndefined();
  });

  it.each([
    ['maxAttempts', { maxAttempts: 3 }, 3],
    ['when', { when: (thrown) => thrown !== error }, 1],
  ])('stops retrying as %s says, until reload or a join', async (_, retry, count) => {
    const load = vi.fn(throwing(error));
    const { value, watch, rejoin } = createText({ load, retry });
    watch();

    for (const [index, start] of [rejoin, value.reload, rejoin].entries()) {
      start();
      await wait(60_000);
      expect(load).toHaveBeenCalledTimes(count * (index + 1));
    }
    expect(value.value).toEqual({ status: 'error', data: undefined, error });
  });

  it('reports a when that throws, and retries', async () => {
    const { value, loads, fail, nextLoad } = await createLiveText('a', { retry: { when: throwing(error) } });
    value.reload();

    await fail(new Error('Refused'));
    await nextLoad();

    expect([await takeReports(), loads.length]).toEqual([[error], 3]);
  });

  it('reports an apply that throws, and loads with back-off', async () => {
    const { push, log, loads, answer, nextLoad } = await createLiveText('a', { apply: throwing(error) });

    for (const text of ['ab', 'abc', 'abcd']) {
      push(text.at(-1));
      await nextLoad();
      await answer(text);
    }

    expect(await takeReports()).toEqual([error, error, error]);
    expect(log).toEqual(['stale a', 'live ab', 'stale ab', 'live abc', 'stale abc', 'live abcd']);
    expect(loads[3].at - loads[2].at).toBeGreaterThanOrEqual(2000);
  });

  it("without numbers, doesn't apply a change that threw to the next snapshot", async () => {
    const { push, shown, answer, nextLoad } = await createLiveText('a', {
      apply: throwing(error),
      sequence: undefined,
    });

    push('b');
    await nextLoad();
    await answer('ab');

    expect([await takeReports(), shown()]).toEqual([[error], 'live ab']);
  });

  it('fails with its changes, and subscribes again on reload', async () => {
    let subject;
    const changes = defer(() => (subject = new Subject()));
    const { value, rejoin, log, loads, answer } = await createLiveText('a', { changes });

    subject.error(error);
    rejoin();
    await wait(60_000);
    expect([value.value.error, loads.length]).toEqual([error, 1]);
    value.reload();
    await answer('ab');

    expect(log).toEqual(['error a', 'stale a', 'live ab']);
  });

  it.each(['changes', 'joined'])('fails without a load if %s fails at once', async (name) => {
    const { watch, shown, loads } = createText({ [name]: throwError(() => error) });

    watch();
    await wait(60_000);

    expect([shown(), loads]).toEqual(['error', []]);
  });
});

describe('notifications', () => {
  it('applies every change, and notifies once a frame', async () => {
    const { push, log } = await createLiveText('a');

    push('bcd');
    await wait(5);
    push('e');
    await wait(FRAME);

    expect(log).toEqual(['live abcde']);
  });

  it("doesn't notify of a change that leaves the data as it is", async () => {
    const { push, log } = await createLiveText('a', { apply: (data) => data });

    push('bc');
    await wait(FRAME);

    expect(log).toEqual([]);
  });

  it('notifies of the results of quick loads once a frame too', async () => {
    let count = 0;
    const { watch, isJoined, push, log } = createText({
      load: () => ({ text: ++count }),
      apply: undefined,
      sequence: undefined,
    });
    watch();
    isJoined.value = true;

    for (let change = 0; change < 50; change++) {
      await wait(0);
      push('a');
    }
    await wait(FRAME);

    expect(log).toEqual(['loading', 'live 1', 'stale 1', 'live 51']);
  });
});

describe('re-entry', () => {
  it('applies a change that apply causes after the one that it is applying', async () => {
    const apply = (data, { letter }) => {
      if (letter === 'b') subject.push('c');
      return { text: data.text + letter };
    };
    const subject = await createLiveText('a', { apply, sequence: undefined });

    subject.push('b');
    await wait(FRAME);

    expect(subject.log).toEqual(['live abc']);
  });

  it.each(['apply', 'load', 'when', 'subscriber'])('stops cleanly when %s disposes the subscription', async (name) => {
    const stopIn = (place) => place === name && isArmed && subscription.dispose();
    let isArmed = false;
    const { value, isJoined, changes, push, shown } = createText({
      load: () => {
        if (!isArmed) return { text: 'a', seq: 1 };
        stopIn('load');
        throw new Error('Down');
      },
      apply: (data) => (stopIn('apply'), data),
      retry: { when: () => (stopIn('when'), true) },
    });
    const subscription = own(value.subscribe(() => stopIn('subscriber')));
    isJoined.value = true;
    await wait(FRAME);

    isArmed = true;
    push('b');
    value.reload();
    await wait(0);

    expect([shown(), changes.observed, vi.getTimerCount()]).toEqual(['stale a', false, 0]);
  });

  it('lets a subscriber reload', async () => {
    const { value, loads, answer, fail, shown } = await createLiveText('a');
    own(value.subscribe(({ status }) => status === 'error' && value.reload()));
    value.reload();

    await fail(new Error('Down'));
    await answer('ab');
    await wait(60_000);

    expect([shown(), loads.length]).toEqual(['live ab', 3]);
  });
});

describe('arguments', () => {
  const load = () => 1;
  const joined = of(true);

  it.each([
    [[1, { load, joined }], 'changes must be an RxJS Observable, not 1'],
    [[NEVER], 'options must be an object, not undefined'],
    [[NEVER, { joined }], 'options.load must be a function, not undefined'],
    [[NEVER, { load, joined: true }], 'options.joined must be an RxJS Observable, not true'],
    [[NEVER, { load, joined, epoch: load }], 'options.sequence must be a function, not undefined'],
    [[NEVER, { load, joined, retry: { minDelay: '1' } }], 'options.retry.minDelay must be from 0'],
    [[NEVER, { load, joined, reduce: load }], "not 'reduce'"],
    [[new Emitter().event, { load }], "options.joined must be an Observable of booleans when joined() doesn't take"],
  ])('refuses wrong ones: %#', (args, message) => {
    expect(() => liveValue(...args)).toThrow(TypeError);
    expect(() => liveValue(...args)).toThrow(message);
  });
});
