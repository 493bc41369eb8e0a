import { guarded } from '../../errors/report.js';
import { after } from '../../zone/zone.js';
import type { Message } from './member.js';

/** The version of the messages. It is part of every lock's and channel's name, so other versions never meet this one. */
export const FORMAT = 1;

/** The time in ms after an envelope during which messages about streams may wait to share the next one. */
const BATCH_TIME = 25;

interface Envelope<M> {
  readonly belfry: typeof FORMAT;
  readonly from: string;
  /** An envelope without messages asks the other tabs to send those that are waiting. */
  readonly messages: M[];
  /** Whether the sender is receiving many values, and keeps the next ones waiting even after this has come back. */
  readonly busy: boolean;
}

/**
 * A `BroadcastChannel` on which the sender also receives its own messages. So all tabs see the messages in one order,
 * and agree on which values came before a change of leader.
 *
 * An envelope costs far more than a message, so messages about streams share one. They wait until the sender's last
 * envelope has come back. While values keep coming, they wait for all of `BATCH_TIME`.
 */
export class Channel<M extends Message> {
  readonly #id: string;
  readonly #input: BroadcastChannel;
  readonly #output: BroadcastChannel;
  #batch: M[] = [];
  /** Until this time, messages about streams are added to the batch. */
  #batchUntil = 0;
  #cancelReminder: (() => void) | undefined;

  constructor(name: string, id: string, receive: (message: M, from: string) => void) {
    this.#id = id;
    this.#input = new BroadcastChannel(name);
    this.#output = new BroadcastChannel(name);
    this.#input.onmessage = ({ data }) => {
      if (!isEnvelope<M>(data)) return;
      if (data.busy) this.#remindLater();
      else if (data.from === id || !data.messages.length) this.#flush();
      for (const message of data.messages) guarded(() => receive(message, data.from));
    };
  }

  /** Sends `message`, after any that are waiting. Throws if it can't be cloned. */
  post(message: M): void {
    if (message.key && Date.now() < this.#batchUntil) this.#batch.push(structuredClone(message));
    else this.#send(message);
  }

  close(): void {
    this.#cancelReminder?.();
    this.#input.close();
    this.#output.close();
  }

  /**
   * Asks for a busy sender's last batch, if no other envelope follows. Every tab does so, because the sender may be
   * hidden, and its own timer would then be up to a second late.
   */
  #remindLater(): void {
    this.#cancelReminder?.();
    this.#cancelReminder = after(2 * BATCH_TIME, () => this.#send());
  }

  #flush(): void {
    this.#batchUntil = 0;
    if (this.#batch.length) this.#send();
  }

  /** The batch is kept if `last` can't be cloned. */
  #send(...last: M[]): void {
    const messages = [...this.#batch, ...last];
    const busy = messages[1]?.type === 'next';
    this.#output.postMessage({ belfry: FORMAT, from: this.#id, messages, busy } satisfies Envelope<M>);
    this.#batch = [];
    this.#batchUntil = Date.now() + BATCH_TIME;
  }
}

function isEnvelope<M>(data: unknown): data is Envelope<M> {
  const { belfry, from, messages } = (data ?? {}) as Partial<Envelope<Message | null>>;
  return belfry === FORMAT && typeof from === 'string' && Array.isArray(messages) && messages.every((m) => m?.type);
}
