import { FORMAT } from '../election/channel.js';
import { whileAwake } from '../page.js';
import type { Changed } from './replica.js';

export type Notice =
  | { readonly type: 'changed'; readonly changes: readonly Changed[] }
  // `send` has resolved, and the item is about to be removed.
  | { readonly type: 'delivered'; readonly id: string; readonly result?: unknown }
  // The item has been removed.
  | { readonly type: 'sent'; readonly id: string; readonly item: unknown; readonly result?: unknown };

/** The channel on which the tabs of one outbox notify each other. It needs no Web Locks. */
export class Notices {
  readonly #name: string;
  #channel: BroadcastChannel | undefined;

  constructor(name: string) {
    this.#name = `belfry/${FORMAT}/outbox-notices/${name}`;
  }

  /** Calls `receive` with the notices of other tabs, until `signal` aborts. */
  listen(signal: AbortSignal, receive: (notice: Notice) => void): void {
    // Jest's jsdom has no channels, and no other tabs either.
    if (!globalThis.BroadcastChannel) return receive({ type: 'changed', changes: ['all'] });
    whileAwake(signal, (awake) => {
      const channel = (this.#channel = new BroadcastChannel(this.#name));
      channel.onmessage = ({ data }) => {
        const notice = decode(data);
        if (notice) receive(notice);
      };
      awake.addEventListener('abort', () => {
        channel.close();
        this.#channel = undefined;
      });
      // Anything may have happened while the page wasn't listening.
      receive({ type: 'changed', changes: ['all'] });
    });
  }

  postChange(changed: Changed): void {
    // On the channel, an empty list of keys stands for new items.
    this.#post({ type: 'changed', keys: changed === 'all' ? 'all' : changed === 'added' ? [] : [changed] });
  }

  /** If the result can't be cloned, the other tabs are notified without it. */
  postResult(notice: Exclude<Notice, { type: 'changed' }>): void {
    try {
      this.#post(notice);
    } catch {
      this.#post({ ...notice, result: undefined });
    }
  }

  /** It also works after listening has ended, for a write that was under way. */
  #post(message: object): void {
    if (!globalThis.BroadcastChannel) return;
    const channel = this.#channel ?? new BroadcastChannel(this.#name);
    try {
      channel.postMessage({ belfry: FORMAT, ...message });
    } finally {
      if (channel !== this.#channel) channel.close();
    }
  }
}

function decode(data: unknown): Notice | undefined {
  const { belfry, type, id, keys } = (data ?? {}) as Record<string, unknown>;
  if (belfry !== FORMAT) return;
  if ((type === 'delivered' || type === 'sent') && typeof id === 'string') return data as Notice;
  if (type !== 'changed') return;
  if (keys === 'all') return { type, changes: ['all'] };
  if (Array.isArray(keys) && keys.every(Number.isInteger)) return { type, changes: keys.length ? keys : ['added'] };
}
