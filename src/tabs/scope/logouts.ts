import { guarded } from '../../errors/report.js';
import { onAbort } from '../../lifetime/abort.js';
import { outsideZone } from '../../zone/zone.js';
import { listenToWindow, scopeChecks, whileAwake } from '../page.js';
import { endedAtOf, LogoutRecord } from './logout-record.js';

/** The version of the record and of the message. It is part of the record's key and of the channel's name. */
const FORMAT = 1;

/**
 * Tells other tabs of a logout, and learns of theirs. A message reaches the tabs that are running, and a stored record
 * reaches those that are suspended.
 */
export class Logouts {
  readonly #name: string;
  readonly #record: LogoutRecord;

  constructor(scopeName: string) {
    this.#name = `belfry/${FORMAT}/scope/${scopeName}`;
    this.#record = new LogoutRecord(this.#name);
  }

  announce(): void {
    const endedAt = Math.max(Date.now(), endedAtOf(this.#record.read()) + 1);
    this.#record.write(endedAt);
    const channel = this.#openChannel();
    channel?.postMessage({ belfry: FORMAT, endedAt });
    channel?.close();
  }

  /** Calls `onLogout` for a logout that happens from now on, until `signal` aborts. */
  watch(signal: AbortSignal, onLogout: () => void): void {
    const record = this.#record;
    const startedAt = Date.now();
    /** The latest logout that is known to have come before the start. */
    let knownLogout = endedAtOf(record.read());
    /** The record as it was when the page was suspended. It is cleared when the page wakes. */
    let beforeSuspension: string | undefined;
    let channel: BroadcastChannel | undefined;

    // News of an earlier logout may still be on its way. Its time shows that, unless the clock has been set back.
    const isNew = (endedAt: number): boolean =>
      endedAt > knownLogout && (endedAt >= startedAt || Date.now() < startedAt);
    const check = (): void => {
      const text = record.read();
      if (beforeSuspension ? text !== beforeSuspension : isNew(endedAtOf(text))) guarded(onLogout);
      else knownLogout = endedAtOf(text);
    };
    const receive = ({ data }: MessageEvent): void => {
      const { belfry, endedAt } = (data ?? {}) as { belfry: unknown; endedAt: number };
      if (belfry !== FORMAT || !Number.isSafeInteger(endedAt) || !isNew(endedAt)) return;
      // The sender may be a worker, which can't store the record, or its write may not be visible here yet.
      record.write(endedAt);
      guarded(onLogout);
    };
    const closeChannel = (): void => {
      channel?.close();
      channel = undefined;
    };

    scopeChecks.add(check);
    onAbort(signal, () => {
      scopeChecks.delete(check);
      closeChannel();
    });
    outsideZone(() => {
      // A socket reconnects at `visibilitychange` and `online`, which may come before `pageshow`.
      listenToWindow(['visibilitychange', 'online', 'storage'], check, signal);
      whileAwake(signal, (awake) => {
        beforeSuspension = undefined;
        channel ??= this.#openChannel(receive);
        onAbort(awake, () => {
          if (signal.aborted) return;
          check();
          beforeSuspension = record.read();
          // A message would evict the page from the back-forward cache. Without a record, that is the only safe outcome.
          if (awake.reason === 'pagehide' && beforeSuspension) closeChannel();
        });
      });
    });
  }

  /** Jest's jsdom has no channels. Vitest's has those of Node, which would keep the process running. */
  #openChannel(receive: BroadcastChannel['onmessage'] = null): BroadcastChannel | undefined {
    if (!globalThis.BroadcastChannel) return undefined;
    const channel: BroadcastChannel & { unref?(): void } = new BroadcastChannel(this.#name);
    channel.onmessage = receive;
    channel.unref?.();
    return channel;
  }
}
