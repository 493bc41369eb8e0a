import { liveValue } from 'belfry';
import fc from 'fast-check';
import { BehaviorSubject, Subject } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { takeReports } from '../support/reports.ts';
import { useFakeTimers, wait } from './support.ts';

useFakeTimers();

const POISON = new Error('apply threw');

/** A server that keeps no log, and the network to one client. Its state is the list of all changes of its epoch. */
class World {
  epoch = 0;
  state = { epoch: 0, seq: 0, text: '' };
  /** Every state that the server has had. */
  history = [this.state];
  /** Where `history` stood when the client last began to hear changes. */
  joinedAt = 0;
  isConnected = false;
  inTransit = [];
  delivered;
  loads = [];
  changes = new Subject();
  joined = new BehaviorSubject(false);

  /** Without numbers a client can't notice a repeat, a loss or a lag, so then there are none. */
  constructor(isNumbered) {
    this.isNumbered = isNumbered;
  }

  write() {
    const { epoch, seq, text } = this.state;
    const change = { epoch, seq: seq + 1, text: `${this.history.length},` };
    this.#setState({ ...change, text: text + change.text });
    if (this.isConnected) this.inTransit.push({ ...change, whole: this.state.text });
  }

  deliver() {
    if (this.inTransit.length) this.changes.next((this.delivered = this.inTransit.shift()));
  }

  repeat() {
    if (this.isNumbered && this.delivered) this.changes.next(this.delivered);
  }

  /** Loses a change without a sign. Only a later one can show that, so there must be one. */
  lose() {
    if (this.isNumbered && this.inTransit.length > 1) this.inTransit.shift();
  }

  cut() {
    this.isConnected = false;
    this.inTransit = [];
    this.delivered = undefined;
    this.joined.next(false);
  }

  join() {
    if (this.isConnected) return;
    this.isConnected = true;
    this.startListening();
    this.joined.next(true);
  }

  startListening() {
    this.joinedAt = this.history.length - 1;
    // Without numbers, a change from before the snapshot would take the data back until the later ones arrive.
    if (!this.isNumbered) this.inTransit = [];
  }

  restart() {
    this.cut();
    this.#setState({ epoch: ++this.epoch, seq: 0, text: `restart ${this.epoch}:` });
  }

  /** Like a careless app's, this `load` ignores its signal. */
  load = () =>
    new Promise((resolve, reject) => {
      this.loads.push({ resolve, reject, from: this.isNumbered ? this.joinedAt : this.history.length - 1 });
    });

  /**
   * Answers a load with a state from `lag` changes ago. No client could notice a lag that reaches back past its join,
   * so only a load from before the latest join gets such a state.
   */
  answer(index, lag) {
    const [load] = this.loads.splice(index % this.loads.length, 1);
    load?.resolve(this.history[Math.max(load.from, this.history.length - 1 - lag)]);
  }

  fail(index) {
    this.loads.splice(index % this.loads.length, 1)[0]?.reject(new Error('The load failed'));
  }

  #setState(state) {
    this.state = state;
    this.history.push(state);
  }
}

const step = (name, weight, ...args) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...args) });
const steps = fc.array(
  fc.oneof(
    step('write', 10),
    step('deliver', 10),
    step('repeat', 1),
    step('lose', 2),
    step('cut', 2),
    step('join', 5),
    step('restart', 1),
    step('answer', 8, fc.nat(3), fc.nat(4)),
    step('fail', 2, fc.nat(3)),
    step('wait', 6, fc.constantFrom(0, 20, 1000, 5000)),
    step('poison', 1),
    step('reload', 1),
    step('subscribe', 2),
    step('dispose', 1),
  ),
  { minLength: 20, maxLength: 120, size: 'max' },
);

const sequence = ({ seq }) => seq;
const epoch = ({ epoch }) => epoch;
// Appending isn't safe to repeat, and leaves a trace of any hole.
const append = (data, change) => ({ text: data.text + change.text });
const replace = (_, change) => ({ text: change.whole });

const MODES = {
  'numbered changes': { apply: append, sequence, epoch },
  'numbered changes without epochs': { apply: append, sequence },
  'changes that are safe to repeat': { apply: replace },
  'a load for each change': {},
  'a load for each numbered change': { sequence, epoch },
};

it.each(Object.keys(MODES))('publishes only states that the server had, and ends at its last: %s', async (mode) => {
  const options = MODES[mode];
  let liveAfterChanges = 0;

  await fc.assert(
    fc.asyncProperty(steps, async (program) => {
      const world = new World(!!options.sequence);
      let isPoisoned = false;
      const apply = (data, change) => {
        if (!isPoisoned) return options.apply(data, change);
        isPoisoned = false;
        throw POISON;
      };
      const value = liveValue(world.changes, {
        ...options,
        load: world.load,
        apply: options.apply && apply,
        joined: world.joined,
      });
      const faults = [];
      const check = ({ status, data }) => {
        const index = world.history.findIndex(({ text }) => text === data?.text);
        if (data && index < 0) faults.push(`The server never had ${data.text}`);
        if (status === 'live' && !world.isConnected) faults.push('Live without a join');
        if (status === 'live' && index < world.joinedAt) faults.push('Live with data from before the join');
        if (status === 'live' && index > 1) liveAfterChanges++;
      };
      const subscriptions = [value.subscribe(check)];
      const actions = {
        wait,
        poison: () => (isPoisoned = true),
        reload: value.reload,
        subscribe() {
          if (!subscriptions.length) world.startListening();
          subscriptions.push(value.subscribe(check));
        },
        dispose: () => subscriptions.pop()?.dispose(),
      };

      try {
        for (const [name, ...args] of program) {
          await (actions[name] ? actions[name](...args) : world[name](...args));
          check(value.value);
        }
        actions.subscribe();
        world.join();
        for (let round = 0; round < 3; round++) {
          while (world.inTransit.length) world.deliver();
          while (world.loads.length) world.answer(0, 0);
          await wait(30_000);
        }
        while (world.loads.length) world.answer(0, 0);
        await wait(20);

        expect(faults).toEqual([]);
        expect(value.value).toMatchObject({ status: 'live', data: { text: world.state.text } });
      } finally {
        for (const subscription of subscriptions) subscription.dispose();
      }
      expect((await takeReports()).filter((error) => error !== POISON)).toEqual([]);
      expect([world.changes.observed, world.joined.observed, vi.getTimerCount()]).toEqual([false, false, 0]);
    }),
    { seed: 29, numRuns: 200 },
  );

  expect(liveAfterChanges).toBeGreaterThan(200);
});
