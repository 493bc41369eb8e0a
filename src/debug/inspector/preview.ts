const MAX_TEXT = 40;
const MAX_ITEMS = 4;
const MAX_DEPTH = 2;
const MAX_LENGTH = 160;

/**
 * Returns a short description of any value. It calls none of the value's getters, and keeps no part of the value alive.
 */
export function preview(value: unknown): string {
  try {
    const text = describe(value, 0);
    return text.length > MAX_LENGTH ? `${text.slice(0, MAX_LENGTH)}…` : text;
  } catch {
    return '(unreadable)';
  }
}

function describe(value: unknown, depth: number): string {
  if (typeof value === 'string') return quote(value);
  if (typeof value === 'function') return 'ƒ';
  if (typeof value === 'symbol') return `Symbol(${quote(value.description ?? '')})`;
  if (typeof value === 'bigint') return BigInt.asIntN(128, value) === value ? `${value}n` : 'BigInt';
  if (typeof value !== 'object' || !value) return String(value);
  if (value instanceof Date) return Date.prototype.toJSON.call(value) ?? 'Invalid Date';
  if (value instanceof Map || value instanceof Set) return `${classOf(value)}(${value.size})`;
  if (value instanceof ArrayBuffer || ArrayBuffer.isView(value)) return `${classOf(value)}(${value.byteLength} bytes)`;
  if (value instanceof Error) return `${classOf(value)} ${field(value, 'message', MAX_DEPTH)}`;
  if (value instanceof Event) return `${classOf(value)} ${quote(value.type)}`;
  if (Array.isArray(value)) {
    if (depth >= MAX_DEPTH) return `Array(${value.length})`;
    const indexes = Array.from({ length: Math.min(value.length, MAX_ITEMS) }, (_, index) => field(value, index, depth));
    return `[${list(indexes, value.length)}]`;
  }
  const name = classOf(value);
  const prefix = name === 'Object' ? '' : `${name} `;
  if (depth >= MAX_DEPTH) return `${prefix}{…}`;
  const keys = Object.keys(value);
  const fields = keys.slice(0, MAX_ITEMS).map((key) => `${quote(key).slice(1, -1)}: ${field(value, key, depth)}`);
  return `${prefix}{${list(fields, keys.length)}}`;
}

function field(holder: object, key: PropertyKey, depth: number): string {
  const descriptor = Object.getOwnPropertyDescriptor(holder, key);
  return descriptor && !('value' in descriptor) ? '(getter)' : describe(descriptor?.value, depth + 1);
}

function classOf(value: object): string {
  const prototype = (Object.getPrototypeOf(value) ?? Object.prototype) as object;
  return (
    (Object.getOwnPropertyDescriptor(prototype, 'constructor')?.value as { name?: string } | undefined)?.name ??
    'Object'
  );
}

function list(shown: string[], total: number): string {
  return shown.join(', ') + (total > shown.length ? `, … ${total - shown.length} more` : '');
}

// `stringify` makes a copy. A slice alone would keep the whole of a huge string alive.
function quote(text: string): string {
  return JSON.stringify(text.length > MAX_TEXT ? `${text.slice(0, MAX_TEXT)}…` : text);
}
