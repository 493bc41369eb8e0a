import { hasMethods, refuse, type Check } from '../errors/arguments.js';
import { ask, SocketError, type SchemaIssue } from './socket-error.js';

/**
 * The part of a [Standard Schema](https://standardschema.dev) that Belfry uses. Zod, Valibot and ArkType make them.
 * @inline
 */
export interface Schema<T> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: T } | undefined;
  };
}

// A message that waited for its verdict would be overtaken by the next.
const SYNCHRONOUS = 'a synchronous Standard Schema, not an async one';

export const checkSchema: Check = (value, name) => {
  const schema = value as { '~standard'?: unknown; async?: unknown } | null;
  if (!hasMethods(schema?.['~standard'], 'validate')) refuse(name, 'a Standard Schema', value);
  // Valibot's tell in advance. Others show it only by giving a promise.
  if (schema!.async === true) throw new TypeError(`${name} must be ${SYNCHRONOUS}`);
};

/** What `schema` makes of `message`. Throws a `SocketError` if that fails. */
export function validate<T>(schema: Schema<T> | undefined, message: unknown): T {
  if (!schema) return message as T;
  const { value, issues } = ask('invalid', 'schema', () => {
    const result = schema['~standard'].validate(message);
    if (!hasMethods(result, 'then')) return result as { value: T; issues?: readonly SchemaIssue[] };
    (result as PromiseLike<unknown>).then(undefined, () => {});
    throw new TypeError(`options.schema must be ${SYNCHRONOUS}`);
  });
  if (!issues) return value;
  throw Object.assign(new SocketError('invalid', `Dropped a message that fails the schema: ${issues[0]?.message}`), {
    issues,
  });
}
