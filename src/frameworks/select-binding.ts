import { checkFunction, refuse } from '../errors/arguments.js';
import { Binding } from './binding.js';
import { bindingFor } from './inline-pipe.js';
import { checkSource, type Source } from './source.js';

/** Returns the binding for the current state of a Lit element. It subscribes to nothing. */
export type SelectBinding = (current: Binding<unknown> | undefined) => Binding<unknown>;

export function selectBySource(source: Source<unknown> | (() => Source<unknown>)): SelectBinding {
  if (typeof source !== 'function') checkSource(source);
  return (current) => bindingFor(typeof source === 'function' ? source() : source, current);
}

export function selectByArgs(create: unknown, readArgs: () => unknown): SelectBinding {
  checkFunction(create, 'With args, source');
  let made: { args: readonly unknown[]; binding: Binding<unknown> } | undefined;
  const read = (): readonly unknown[] => {
    const args = readArgs();
    return Array.isArray(args) ? [...(args as unknown[])] : refuse('The result of options.args', 'an array', args);
  };
  return () => {
    const args = read();
    if (made && areSame(args, made.args)) return made.binding;
    // With new objects in `args`, every update would switch the source, and so request another update.
    if (!areSame(args, read()))
      throw new TypeError('options.args must give the same values until something changes, not new objects');
    made = { args, binding: new Binding((create as (...args: unknown[]) => Source<unknown>)(...args)) };
    return made.binding;
  };
}

function areSame(a: readonly unknown[], b: readonly unknown[]): boolean {
  return a.length === b.length && a.every((item, index) => Object.is(item, b[index]));
}
