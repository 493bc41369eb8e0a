import { checkBoolean, checkOptions, checkString, refuse } from '../errors/arguments.js';
import { EventStream } from '../stream/event-stream.js';
import { hostOf, isElement, isNode, listen, method, rootOf } from './built-in.js';
import { createMatcher } from './selector.js';

export interface DelegatedEvent<E = Event, El = Element> {
  event: E;
  /** The innermost element on the event's path that matches the selector. */
  element: El;
}

export interface DelegateOptions {
  /** Default: true for the standard events that don't bubble, such as `focus`, `scroll` and `mouseenter`. */
  capture?: boolean | undefined;
  passive?: boolean | undefined;
}

// These never come back up to the root, so they are caught on their way down.
const NOT_BUBBLING =
  /^(focus|blur|(mouse|pointer)(enter|leave)|scroll(end)?|(before)?toggle|invalid|load(start|eddata|edmetadata)?|error|close|cancel|play(ing)?|pause|ended|canplay(through)?|seek(ed|ing)|(duration|rate|volume)change|timeupdate|waiting|stalled|suspend|emptied|progress|abort)$/;

/** @inline */
type Root = Element | Document | DocumentFragment;
type ElementFor<Selector> = Selector extends keyof HTMLElementTagNameMap ? HTMLElementTagNameMap[Selector] : Element;

/**
 * An event of all the descendants of `root` that match `selector`, now or later, through one listener. It looks into
 * open shadow roots. An event that doesn't bubble counts only for its own target, as with a listener on the element.
 * In `selector`, `:scope` stands for `root`.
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
/** For a custom event: give its type as a type argument. */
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

  const { capture = NOT_BUBBLING.test(name), passive } = options;
  return new EventStream(
    (subscriber) => {
      const listener = (event: Event): void => {
        const element = reachedBelow(root, event).find(matches);
        if (element) subscriber.next({ event, element });
      };
      return listen(root, name, listener, { capture, passive });
    },
    { owner: root, name },
  );
}

/** The elements below `root` on which a listener would hear `event`, innermost first. */
function reachedBelow(root: Root, event: Event): Element[] {
  const path = event.composedPath() as Node[];
  // To the outside, the host of a shadow root is the target too.
  const isTarget = (node: Node, index: number): boolean =>
    index === 0 || (hostOf(path[index - 1]) === node && rootOf(path[0]!) !== rootOf(node));
  return path
    .slice(0, path.indexOf(root))
    .filter((node, index): node is Element => isElement(node) && (event.bubbles || isTarget(node, index)));
}
