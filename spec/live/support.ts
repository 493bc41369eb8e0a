import { Emitter, liveValue, Property } from 'belfry';
import { afterEach, beforeEach, vi } from 'vitest';
import { deferred, own } from '../support/helpers.ts';

export function useFakeTimers() {
  beforeEach(() => void vi.useFakeTimers());
  afterEach(() => void vi.useRealTimers());
}

export const wait = (ms) => vi.advanceTimersByTimeAsync(ms);

/** Long enough for a frame, and too short for a retry. */
export const FRAME = 20;

/** A live value of a text, to which each change adds a letter. The test plays the server, and settles each load. */
export function createText(options = {}) {
  const changes = own(new Emitter());
  const isJoined = own(new Property(false));
  const loads = [];
  const value = liveValue(options.changes ?? changes.event, {
    load: ({ signal }) => {
      loads.push({ ...deferred(), signal, at: Date.now() });
      return loads.at(-1).promise;
    },
    apply: (data, change) => ({ text: data.text + change.letter }),
    sequence: ({ seq }) => seq,
    joined: isJoined,
    ...Object.fromEntries(Object.entries(options).filter(([name]) => name !== 'changes')),
  });
  const log = [];
  const show = ({ status, data }) => (data ? `${status} ${data.text}` : status);
  return {
    value,
    changes,
    isJoined,
    loads,
    log,
    shown: () => show(value.value),
    watch: () => own(value.subscribe((state) => log.push(show(state)))),
    /** Pushes letters of the alphabet, whose places are their numbers. */
    push(letters, epoch) {
      for (const letter of letters) changes.emit({ letter, seq: letter.toLowerCase().charCodeAt(0) - 96, epoch });
    },
    async answer(text, epoch) {
      loads.at(-1).resolve({ text, seq: text.length, epoch });
      await wait(FRAME);
    },
    async fail(error) {
      loads.at(-1).reject(error);
      await wait(FRAME);
    },
    /** Waits for the next load. */
    async nextLoad() {
      const { length } = loads;
      for (let waited = 0; loads.length === length; waited += 100) {
        if (waited > 60_000) throw new Error('No load started');
        await wait(100);
      }
    },
    rejoin() {
      isJoined.value = false;
      isJoined.value = true;
    },
  };
}

/** The same, already live with `text`, and with an empty log. */
export async function createLiveText(text, options, epoch) {
  const subject = createText(options);
  const subscription = subject.watch();
  subject.isJoined.value = true;
  await subject.answer(text, epoch);
  subject.log.length = 0;
  return { ...subject, subscription };
}
