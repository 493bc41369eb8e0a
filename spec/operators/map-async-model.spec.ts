import { mapAsync } from 'belfry';
import fc from 'fast-check';
import { Subject } from 'rxjs';
import { expect, it } from 'vitest';

/** What a task does. `raises` and `disposes` say at which moment, if any, it acts on the stream itself. */
const moment = (weight) =>
  fc.oneof({ weight, arbitrary: fc.constant('') }, fc.constantFrom('start', 'result', 'failure'));
const job = fc.record({
  kind: fc.constantFrom('succeeds', 'fails', 'throws'),
  heedsSignal: fc.boolean(),
  raises: moment(2),
  disposes: moment(20),
});
const step = fc.oneof(
  { weight: 12, arbitrary: fc.record({ raise: job }) },
  { weight: 10, arbitrary: fc.record({ settle: fc.nat(3) }) },
  fc.constantFrom({ end: 'dispose' }, { end: 'complete' }, { end: 'error' }),
);
const settings = fc.record({
  concurrency: fc.integer({ min: 1, max: 3 }),
  limit: fc.constantFrom(1, 2, Infinity),
  overflow: fc.constantFrom('error', 'drop-oldest', 'drop-newest'),
});

function real(options, world) {
  const source = new Subject();
  function task(job, signal) {
    let settle;
    const promise = new Promise((resolve, reject) => {
      settle = () => (job.kind === 'succeeds' ? resolve(job) : reject(job.id));
      signal.onabort = () => {
        world.note('abort', job);
        if (job.heedsSignal && job.kind !== 'throws') reject(signal.reason);
      };
    });
    world.note('start', job, settle);
    if (job.kind === 'throws') throw job.id;
    return promise;
  }
  const subscription = source
    .pipe(
      mapAsync(task, {
        ...options,
        onBusy: (busy) => world.note(busy ? 'busy' : 'idle'),
        onDrop: (job) => world.note('drop', job),
        onError: (error, job) => world.note(error === job.id ? 'failure' : 'wrong failure', job),
      }),
    )
    .subscribe({
      next: (job) => world.note('result', job),
      error: () => world.note('error'),
      complete: () => world.note('complete'),
    });
  return {
    raise: (job) => source.next(job),
    complete: () => source.complete(),
    error: () => source.error('broken'),
    dispose: () => subscription.unsubscribe(),
  };
}

/** The manual's rules, mode by mode, with no promise, signal or RxJS. */
function model({ mode, concurrency, limit, overflow }, { note }) {
  let [running, waiting, busy, state] = [[], [], false, 'open'];
  const hasRoom = () => running.length < (mode === 'parallel' ? concurrency : 1);
  const leave = (job) => running.includes(job) && (running = running.filter((other) => other !== job));
  const abortAll = () => running.splice(0).forEach((job) => note('abort', job));

  function setBusy(now) {
    if (busy !== now) note(now ? 'busy' : 'idle');
    busy = now;
  }
  function run(job) {
    running.push(job);
    setBusy(true);
    note('start', job, () => {
      const wasRunning = leave(job);
      if (job.kind === 'succeeds' && wasRunning) note('result', job);
      if (job.kind === 'fails' && (wasRunning || !job.heedsSignal)) note('failure', job);
      goOn();
    });
    if (job.kind !== 'throws') return;
    leave(job);
    note('failure', job);
  }
  function goOn() {
    while (waiting.length && hasRoom()) run(waiting.shift());
    if (running.length) return;
    setBusy(false);
    if (state === 'completing') end('complete');
  }
  function end(notice?) {
    if (state === 'ended') return;
    [state, waiting] = ['ended', []];
    if (notice) note(notice);
    abortAll();
    setBusy(false);
  }
  function raise(job) {
    if (state !== 'open') return;
    if (mode === 'switch') abortAll();
    if (hasRoom() && !waiting.length) {
      run(job);
      return goOn();
    }
    if (mode === 'drop') return note('drop', job);
    waiting.push(job);
    if (waiting.length <= (mode === 'latest' ? 1 : limit)) return;
    if (mode === 'latest' || overflow === 'drop-oldest') note('drop', waiting.shift());
    else if (overflow === 'drop-newest') note('drop', waiting.pop());
    else end('error');
  }
  function complete() {
    if (state === 'open') state = 'completing';
    goOn();
  }
  return { raise, complete, error: () => state === 'open' && end('error'), dispose: () => end() };
}

/** Plays `steps`, then settles whatever is left, and gives all that happened. */
async function play(create, options, steps) {
  const log = [];
  const unsettled = [];
  const subject = create(options, {
    note(what, job?, settle?) {
      log.push(job ? `${what} ${job.id}` : what);
      if (settle && job.kind !== 'throws') unsettled.push(settle);
      if (job?.raises === what) subject.raise({ ...job, id: `${job.id}'`, kind: 'succeeds', raises: '' });
      if (job?.disposes === what) subject.dispose();
    },
  });
  const flush = () => new Promise(setImmediate);
  for (const [id, { raise, settle, end }] of steps.entries()) {
    log.push('|');
    if (raise) subject.raise({ ...raise, id });
    else if (end) subject[end]();
    else unsettled.splice(settle % unsettled.length, 1)[0]?.();
    await flush();
  }
  for (; unsettled.length; await flush()) unsettled.shift()();
  subject.dispose();
  return log;
}

it.each(['queue', 'parallel', 'switch', 'drop', 'latest'])('mapAsync follows its model in %s mode', (mode) =>
  fc.assert(
    fc.asyncProperty(settings, fc.array(step, { maxLength: 30, size: 'max' }), async (rest, steps) => {
      const options = { mode, ...rest };
      expect(await play(real, options, steps)).toEqual(await play(model, options, steps));
    }),
    { seed: 14, numRuns: 300 },
  ),
);
