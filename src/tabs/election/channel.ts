import { guarded } from '../../errors/report.js';
import type { Message } from './member.js';

/** The version of the messages. It is part of every lock's and channel's name, so other versions never meet this one. */
export const FORMAT = 1;

/** The longest time in ms that a busy tab holds messages back. The other tabs would take a long silence for a hang. */
const MAX_BATCH_TIME = 50;

interface Envelope<M> {
  readonly belfry: typeof FORMAT;
  readonly from: string;
  readonly messages: M[];
}

/**
 * A `BroadcastChannel` on which the sender also receives its own messages. So all tabs see the messages in one order,
 * and agree on which values came before a change of leader.
 */
export class Channel<M extends Message> {
  readonly #id: string;
  readonly #input: BroadcastChannel;
  readonly #output: BroadcastChannel;
  #batch: M[] = [];
  /** When this tab sent the envelope that it is waiting to get back. It is `-Infinity` if there is none. */
  #sentAt = -Infinity;

  constructor(name: string, id: string, receive: (message: M, from: string) => void) {
    this.#id = id;
    this.#input = new BroadcastChannel(name);
    this.#output = new BroadcastChannel(name);
    this.#input.onmessage = ({ data }) => {
      if (!isEnvelope<M>(data)) return;
      if (data.from === id) this.#onReturn();
      for (const message of data.messages) guarded(() => receive(message, data.from));
    };
  }

  /**
   * Sends `message`, after any that are waiting. Throws if it can't be cloned.
   * While an earlier envelope is in transit, messages about streams wait and then share one, which is much faster.
   */
  post(message: M): void {
    if (message.key && Date.now() - this.#sentAt < MAX_BATCH_TIME)
      return void this.#batch.push(structuredClone(message));
    this.#flush();
    this.#send([message]);
  }

  close(): void {
    this.#input.close();
    this.#output.close();
  }

  #onReturn(): void {
    this.#sentAt = -Infinity;
    this.#flush();
  }

  #flush(): void {
    if (this.#batch.length) this.#send(this.#batch.splice(0));
  }

  #send(messages: M[]): void {
    this.#output.postMessage({ belfry: FORMAT, from: this.#id, messages } satisfies Envelope<M>);
    this.#sentAt = Date.now();
  }
}

function isEnvelope<M>(data: unknown): data is Envelope<M> {
  const { belfry, from, messages } = (data ?? {}) as Partial<Envelope<Message | null>>;
  return belfry === FORMAT && typeof from === 'string' && Array.isArray(messages) && messages.every((m) => m?.type);
}
