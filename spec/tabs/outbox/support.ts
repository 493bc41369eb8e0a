import { Outbox } from 'belfry/tabs';
import { openDB } from 'idb';
import { beforeEach, onTestFinished, vi } from 'vitest';
import { deferred, own } from '../../support/helpers';
import { eventually, uniqueName } from '../support';

/** The name of the current test's outbox. */
export let name;
export const changeName = () => void (name = uniqueName());
beforeEach(changeName);

export const QUICKLY = { minDelay: 1, maxDelay: 2 };
export const SLOWLY = { minDelay: 600_000 };
export const never = () => new Promise(() => {});
export const createOutbox = (send = never, options?) => own(new Outbox(name, send, options));
export const itemsOf = (outbox) => eventually(() => outbox.items.value.map(({ item }) => item));

/** A `send` whose calls the test settles. */
export function manualSend() {
  const calls = [];
  const send = (item, context) => calls[calls.push({ item, ...context, ...deferred() }) - 1].promise;
  const call = async (index) => (await eventually(() => calls.length).toBeGreaterThan(index), calls[index]);
  return { send, calls, call };
}

/** Stores `items` as an earlier page would have, and resolves to their ids. */
export async function storeEarlier(...items) {
  const outbox = createOutbox();
  const ids = await Promise.all(items.map((item) => outbox.add(item)));
  outbox.dispose();
  return ids;
}

/** Runs `action` on the outbox's database, as another script would. */
export async function inDatabase(action) {
  const database = await openDB(`belfry/outbox/${name}`);
  try {
    return await action(database);
  } finally {
    database.close();
  }
}

export function spyOn(...args) {
  const spy = vi.spyOn(...args);
  onTestFinished(() => spy.mockRestore());
  return spy;
}

export function openNotices() {
  const channel = new BroadcastChannel(`belfry/1/outbox-notices/${name}`);
  const received = [];
  channel.onmessage = ({ data }) => received.push(data);
  own(() => channel.close());
  return { post: (notice) => channel.postMessage({ belfry: 1, ...notice }), received };
}
