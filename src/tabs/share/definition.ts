import type { ObservableInput } from 'rxjs';
import { checkFunction, checkOptions, refuse, type Check } from '../../errors/arguments.js';
import { checkTakeOverAfter } from '../election/join.js';
import { TabsError } from '../tabs-error.js';

/* eslint-disable @typescript-eslint/no-explicit-any -- `last` has the type that its own function returns, which can't be
   inferred, and the functions' own parameters may have any type. */

/** The first argument of a function in `streams`. */
export interface StreamContext<Source, Value = any> {
  /** What `open` returned. */
  readonly source: Source;
  /** The latest value that was delivered under an earlier leader. Resume after it. */
  readonly last: Value | undefined;
}

/** The first argument of a function in `calls`. */
export interface CallContext<Source> {
  /** What `open` returned. */
  readonly source: Source;
  /** Aborts when nobody can receive the result any more: the call was cancelled, its tab has left, or this tab stepped down. */
  readonly signal: AbortSignal;
}

/** @inline */
export type StreamFunctions<Source> = Record<
  string,
  (context: StreamContext<Source>, ...args: any[]) => ObservableInput<unknown>
>;

/** @inline */
export type CallFunctions<Source> = Record<string, (context: CallContext<Source>, ...args: any[]) => unknown>;

export interface Definition {
  readonly open: () => unknown;
  readonly streams: StreamFunctions<unknown>;
  readonly calls: CallFunctions<unknown>;
}

const checkFunctions: Check = (value, name) => {
  if (!value || typeof value !== 'object' || Array.isArray(value)) refuse(name, 'an object of functions', value);
  for (const [key, member] of Object.entries(value)) checkFunction(member, `${name}.${key}`);
};

export function checkDefinition(definition: { open: unknown }): void {
  const checks = { open() {}, streams: checkFunctions, calls: checkFunctions, takeOverAfter: checkTakeOverAfter };
  checkOptions(definition, checks, 'definition');
  checkFunction(definition.open, 'definition.open');
}

/** Returns the function that another tab has named. That tab may run another version of the app. */
export function findFunction<F>(functions: Record<string, F>, name: string, kind: 'stream' | 'call'): F {
  if (Object.hasOwn(functions, name)) return functions[name]!;
  throw new TabsError('not-defined', `The leading tab has no ${kind} '${name}'. It may run another version of the app`);
}
