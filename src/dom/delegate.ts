import { checkBoolean, checkOptions, checkString, refuse } from '../errors/arguments.js';
import { captureZone } from '../zone/zone.js';
import { EventStream } from '../stream/event-stream.js';
import { isNode, method } from './built-in.js';
import { addDelegate } from './delegated-events.js';
import { createMatcher } from './selector.js';

export interface DelegatedEvent<E = Event, El = Element> {
  event: E;
  /** The innermost element on the event's path that matches the selector. */
  element: El;
}

export interface DelegateOptions {
  /** Listens in the capture phase. By default, only events that don't bubble, such as `focus`, are captured. */
  capture?: boolean | undefined;
  /** Promises that the handler won't call `preventDefault`. */
  passive?: boolean | undefined;
}

/** @inline */
type Root = Element | Document | DocumentFragment;
type ElementFor<Selector> = Selector extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Selector] : Element;

/**
 * Emits an event of any descendant of `root` that matches `selector`, including those that are added later and those in
 * open shadow roots. In `selector`, `:scope` stands for `root`.
 *
 * It behaves like a listener on each match: the subscribers of one root are notified innermost first, `stopPropagation`
 * skips the outer ones, and an event that doesn't bubble counts only for its own target.
 *
 * @example
 * ```ts
 * import { delegate } from 'belfry/dom';
 *
 * delegate(document, 'button', 'click').subscribe(({ element }) => console.log(element.value));
 * ```
 */
export function delegate<Selector extends string, Name extends keyof HTMLElementEventMap>(
  root: Root,
  selector: Selector,
  name: Name,
  options?: DelegateOptions,
): EventStream<DelegatedEvent<HTMLElementEventMap[Name], ElementFor<Selector>>>;
/** For a custom event, pass its type as a type argument. */
export function delegate<E extends Event = never, El extends Element = Element>(
  root: Root,
  selector: string,
  name: [NoInfer<E>] extends [never] ? never : string,
  options?: DelegateOptions,
): EventStream<DelegatedEvent<NoInfer<E>, El>>;
export function delegate(
  root: Root,
  selector: string,
  name: string,
  options: DelegateOptions = {},
): EventStream<DelegatedEvent> {
  if (!isNode(root) || !method(root, 'querySelector')) refuse('root', 'an element, a document or a shadow root', root);
  const matches = createMatcher(root, selector);
  checkString(name, 'name');
  checkOptions(options, { capture: checkBoolean, passive: checkBoolean });

  const { capture, passive } = options;
  return new EventStream(
    (subscriber) => {
      const inZone = captureZone();
      const notify = (event: Event, element: Element): void => inZone(() => subscriber.next({ event, element }));
      return addDelegate(root, { name, capture, passive }, { matches, notify });
    },
    { owner: root, name },
  );
}
