// The messages of `shareAcrossTabs`. docs/reference/tab-formats.md describes them.
// A change needs a new `FORMAT`, unless the tabs of every earlier release ignore it safely.
import { copyOf, notCloneable } from '../clone.js';
import { TabsError, type TabsErrorCode } from '../tabs-error.js';

/** How far a stream has got. */
export interface Position {
  /** Names a series of values without holes. A series continues from one leader to the next. */
  readonly series: string;
  /** How many values the series has had. */
  readonly count: number;
}

export interface Subscribe {
  readonly type: 'subscribe';
  /** Identifies this subscription of this tab. */
  readonly id: string;
  /** Equal for equal names and arguments. */
  readonly key: string;
  readonly name: string;
  readonly args: unknown[];
  readonly position: Position | undefined;
  readonly last: unknown;
  /** Whether the tab has been suspended since it reached `position`. */
  readonly suspended: boolean;
}

export interface Call {
  readonly type: 'call';
  readonly id: string;
  readonly name: string;
  readonly args: unknown[];
}

export type Request =
  | Subscribe
  | Call
  | { readonly type: 'unsubscribe'; readonly key: string }
  | { readonly type: 'cancel'; readonly id: string }
  | { readonly type: 'ready' };

export interface Subscribed {
  readonly type: 'subscribed';
  readonly key: string;
  readonly ids: string[];
  readonly position: Position;
  /** Whether the stream's function has read `last`. */
  readonly resumes: boolean;
  readonly isProperty: boolean;
  /** Whether the stream is joined in the leader, which sends the message again when that changes. Older leaders omit it. */
  readonly joined?: boolean;
  /** The value of a property, once it has emitted under this leader. */
  readonly current?: Packed | undefined;
  /** The value at `position` of a stream that resumes. A tab that joins now may have to pass it to the next leader. */
  readonly last?: unknown;
}

export interface Next extends Packed {
  readonly type: 'next';
  readonly key: string;
  readonly count: number;
}

export interface End {
  readonly type: 'end';
  readonly key: string;
  readonly ids: string[];
  readonly failure?: Failure | undefined;
}

export interface Result extends Partial<Packed> {
  readonly type: 'result';
  readonly id: string;
  readonly failure?: Failure;
}

export type Update = Subscribed | Next | End | Result;

/** A value on its way to the tabs. If it is an error, `fields` has what structured clone would drop of it. */
export interface Packed {
  readonly value: unknown;
  readonly fields?: { name: string; code?: unknown };
}

export function pack(value: unknown): Packed {
  if (!(value instanceof Error) || value instanceof DOMException) return { value };
  const { name, code } = value as Error & { code?: unknown };
  return { value, fields: { name, ...(code !== undefined && { code }) } };
}

export function unpack({ value, fields }: Partial<Packed>): unknown {
  return fields ? Object.assign(value as Error, fields) : value;
}

/** What was thrown. An error is taken apart, because structured clone would drop its `code` and a custom `name`. */
export type Failure =
  | { readonly error: { name: string; message: string; stack?: string | undefined; code?: unknown } }
  | { readonly thrown: unknown };

export function toFailure(thrown: unknown): Failure {
  try {
    if (!(thrown instanceof Error)) return { thrown: copyOf(thrown) };
    const { name, message, stack, code } = thrown as Error & { code?: unknown };
    return { error: copyOf({ name, message, stack, ...(code !== undefined && { code }) }) };
  } catch (cause) {
    return toFailure(notCloneable('What was thrown', cause));
  }
}

export function fromFailure(failure: Failure): unknown {
  if ('thrown' in failure) return failure.thrown;
  const { name, message, code } = failure.error;
  const Kind = [TypeError, RangeError].find((kind) => kind.name === name) ?? Error;
  const error = name === 'TabsError' ? new TabsError(code as TabsErrorCode, message) : new Kind(message);
  return Object.assign(error, failure.error);
}
