import { checkBoolean, checkEventName, checkOptions } from '../errors/arguments.js';
import { EventStream } from '../stream/event-stream.js';
import type { EventNameOf, MembersOf, PayloadOf, SourceIn, Sources } from './event-types.js';
import { findListens, type FromEventOptions, type Target } from './listen.js';

export type { FromEventOptions };

const OPTION_CHECKS = { capture: checkBoolean, passive: checkBoolean, prepend: checkBoolean };

/**
 * Returns a stream of one event of an `EventTarget`, a Node emitter, or any object with `on` and `off`. It also accepts
 * an object whose `on` or `addListener` returns the way to remove the listener. Each subscription adds a listener, and
 * disposal removes it. If the event has several arguments, they arrive as an array.
 *
 * Given an array or a `NodeList`, it listens to the targets that the list holds now. An empty list completes at once.
 *
 * A `ws` socket has both interfaces. Its `open`, `message`, `error` and `close` events arrive as they do from a
 * browser's `WebSocket`. Other events, and all events with `prepend`, arrive as they do from a Node emitter.
 *
 * @example
 * ```ts
 * import { fromEvent } from 'belfry';
 *
 * fromEvent(document, 'keydown').subscribe((event) => console.log(event.key));
 * fromEvent(document.querySelectorAll('button'), 'click').subscribe((event) => console.log(event.currentTarget));
 * fromEvent<CustomEvent<number>>(document, 'score').subscribe((event) => console.log(event.detail));
 * ```
 */
export function fromEvent<
  Target extends Sources,
  Name extends EventNameOf<SourceIn<Target>>,
  const Options extends FromEventOptions = FromEventOptions,
>(target: Target, name: Name, options?: Options): EventStream<PayloadOf<SourceIn<Target>, Name, Options>>;
/** This overload accepts `this`, and other targets of a generic type. */
export function fromEvent<
  Target,
  Member,
  Name extends EventNameOf<SourceIn<Target, Member>>,
  const Options extends FromEventOptions = FromEventOptions,
>(
  target: MembersOf<Target> | ArrayLike<MembersOf<Member>>,
  name: Name,
  options?: Options,
): EventStream<PayloadOf<SourceIn<Target, Member>, Name, Options>>;
/** For an event that the target's type doesn't list, pass the type of its value as the type argument. */
export function fromEvent<T = never>(
  target: Sources,
  name: [NoInfer<T>] extends [never] ? never : PropertyKey,
  options?: FromEventOptions,
): EventStream<NoInfer<T>>;
export function fromEvent(target: object, name: PropertyKey, options?: FromEventOptions): EventStream<unknown> {
  checkEventName(name, 'name');
  if (options !== undefined) checkOptions(options, OPTION_CHECKS);
  const listens = findListens(target as Target, name, options, 'target');
  return new EventStream(
    (subscriber) => {
      for (const listen of listens) if (!subscriber.closed) listen(subscriber);
      if (!listens.length) subscriber.complete();
    },
    { owner: target, name },
  );
}
