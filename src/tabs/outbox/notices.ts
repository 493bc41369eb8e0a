import { FORMAT } from '../election/channel.js';
import { whileAwake } from '../page.js';
import type { Changed } from './store.js';

export type Notice =
  | { readonly type: 'changed'; readonly keys: Changed }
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
    whileAwake(signal, (awake) => {
      const channel = (this.#channel = new BroadcastChannel(this.#name));
      channel.onmessage = ({ data }) => isNotice(data) && receive(data);
      awake.addEventListener('abort', () => {
        channel.close();
        this.#channel = undefined;
      });
      // Anything may have happened while the page wasn't listening.
      receive({ type: 'changed', keys: 'all' });
    });
  }

  /** Throws if `notice` can't be cloned. It also works after listening has ended, for a write that was under way. */
  post(notice: Notice): void {
    const channel = this.#channel ?? new BroadcastChannel(this.#name);
    try {
      channel.postMessage({ belfry: FORMAT, ...notice });
    } finally {
      if (channel !== this.#channel) channel.close();
    }
  }
}

function isNotice(data: unknown): data is Notice {
  const { belfry, type, id, keys } = (data ?? {}) as Record<string, unknown>;
  if (belfry !== FORMAT) return false;
  if (type === 'sent') return typeof id === 'string';
  return type === 'changed' && (keys === 'all' || (Array.isArray(keys) && keys.every(Number.isInteger)));
}
