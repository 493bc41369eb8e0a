import { hasMethods, refuse, type Check } from '../errors/arguments.js';
import { callUser, describe, SocketError, type SchemaIssue } from './socket-error.js';

/**
 * The part of a [Standard Schema](https://standardschema.dev) that Belfry uses. Zod, Valibot and ArkType implement it.
 * @inline
 */
export interface Schema<T> {
  readonly '~standard': {
    readonly validate: (value: unknown) => unknown;
    readonly types?: { readonly output: T } | undefined;
  };
}

// While one message waited for an async schema, the next could overtake it.
const SYNCHRONOUS = 'a synchronous Standard Schema, not an async one';

export const checkSchema: Check = (value, name) => {
  const schema = value as { '~standard'?: unknown; async?: unknown } | null;
  if (!hasMethods(schema?.['~standard'], 'validate')) refuse(name, 'a Standard Schema', value);
  // Valibot marks its async schemas. Others can be recognised only when they return a promise.
  if (schema!.async === true) throw new TypeError(`${name} must be ${SYNCHRONOUS}`);
};

/** Returns the schema's output for `message`. Throws a `SocketError` if the message fails, or the schema throws. */
export function validate<T>(schema: Schema<T> | undefined, message: unknown): T {
  if (!schema) return message as T;
  const { value, issues } = callUser('invalid', 'schema', () => {
    const result = schema['~standard'].validate(message);
    if (!hasMethods(result, 'then')) return result as { value: T; issues?: readonly SchemaIssue[] };
    (result as PromiseLike<unknown>).then(undefined, () => {});
    try {
      // Zod also returns a promise when a synchronous transform throws. Its `parse` throws the real cause.
      (schema as { parse?(value: unknown): unknown }).parse?.(message);
    } catch (cause) {
      if (!describe(cause).includes('synchronous parse')) throw cause;
    }
    throw new TypeError(`options.schema must be ${SYNCHRONOUS}`);
  });
  if (!issues) return value;
  throw Object.assign(new SocketError('invalid', `Dropped a message that fails the schema: ${issues[0]?.message}`), {
    issues,
  });
}
