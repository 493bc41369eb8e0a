import { filter, type OperatorFunction } from 'rxjs';
import { isObject, refuse } from '../errors/arguments.js';

type Class = abstract new (...args: never) => unknown;
type Tag = string | number | symbol;
type TagOf<T> = unknown extends T ? Tag : T extends { type: infer Type } ? Type & Tag : never;

type Narrowed<T, Selector> = Selector extends abstract new (...args: never) => infer Instance
  ? Instance
  : unknown extends T
    ? { type: Selector }
    : T extends { type: infer Type }
      ? [Type] extends [Selector]
        ? T
        : Selector extends Type
          ? T & { type: Selector }
          : never
      : never;

/**
 * Keeps the values that are instances of one of the classes, or whose `type` field equals one of the tags. It narrows
 * the type of the stream to match.
 *
 * @example
 * ```ts
 * import { ofType } from 'belfry';
 * import { from } from 'rxjs';
 *
 * const commands: ({ type: 'say'; text: string } | { type: 'quit' })[] = [{ type: 'say', text: 'hi' }, { type: 'quit' }];
 * from(commands).pipe(ofType('say')).subscribe(({ text }) => console.log(text)); // → hi
 * ```
 */
export function ofType<T, const Selectors extends readonly (Class | TagOf<T>)[]>(
  ...classesOrTags: Selectors
): OperatorFunction<T, Narrowed<T, Selectors[number]>>;
export function ofType(...classesOrTags: (Class | Tag)[]): OperatorFunction<unknown, unknown> {
  for (const selector of classesOrTags.length ? classesOrTags : [undefined]) {
    const isValid =
      typeof selector === 'function'
        ? isObject(selector.prototype)
        : ['string', 'number', 'symbol'].includes(typeof selector);
    if (!isValid) refuse('Each of classesOrTags', 'a class, string, number or symbol', selector);
  }
  return filter((value) =>
    classesOrTags.some((selector) =>
      typeof selector === 'function' ? value instanceof selector : (value as { type?: Tag } | null)?.type === selector,
    ),
  );
}
