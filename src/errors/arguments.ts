/** Throws if `value` isn't valid for the argument or option called `name`. */
export type Check = (value: unknown, name: string) => void;

/** Throws the error for a wrong argument: "`name` must be `expected`, not `value`". A long string is cut short. */
export function refuse(name: string, expected: string, value: unknown, ErrorClass = TypeError): never {
  const actual =
    typeof value === 'string'
      ? `'${value.length > 80 ? `${value.slice(0, 80)}…` : value}'`
      : isObject(value)
        ? `this ${value.constructor?.name || 'Object'}`
        : String(value);
  throw new ErrorClass(`${name} must be ${expected}, not ${actual}`);
}

/** True for any object, functions included. */
export function isObject(value: unknown): value is object {
  return Object(value) === value;
}

export function hasMethods(value: unknown, ...names: PropertyKey[]): boolean {
  return names.every((name) => typeof (value as Record<PropertyKey, unknown> | undefined)?.[name] === 'function');
}

export const checkFunction: Check = (value, name) => {
  if (typeof value !== 'function') refuse(name, 'a function', value);
};

export const checkString: Check = (value, name) => {
  if (typeof value !== 'string') refuse(name, 'a string', value);
};

export const checkBoolean: Check = (value, name) => {
  if (typeof value !== 'boolean') refuse(name, 'a boolean', value);
};

export const checkEventName: Check = (value, name) => {
  if (typeof value !== 'string' && typeof value !== 'number' && typeof value !== 'symbol')
    refuse(name, 'a string or a symbol, or a number', value);
};

export const checkObservable: Check = (value, name) => {
  if (hasMethods(value, 'subscribe', 'pipe')) return;
  // The browser's own Observable has the same class name, so the plain message would be puzzling.
  refuse(name, `an RxJS Observable${hasMethods(value, 'inspect') ? ' (convert it with stream())' : ''}`, value);
};

export const checkSignal: Check = (value, name) => {
  if (typeof (value as AbortSignal | null)?.aborted !== 'boolean') refuse(name, 'an AbortSignal', value);
};

/** Makes a check that throws a `TypeError` for anything but a number, and a `RangeError` for an invalid number. */
export function checkNumber(expected: string, isValid: (value: number) => boolean): Check {
  return (value, name) => {
    if (typeof value !== 'number') refuse(name, expected, value);
    if (!isValid(value)) refuse(name, expected, value, RangeError);
  };
}

export const checkLimit: Check = /* @__PURE__ */ checkNumber(
  'an integer from 1, or Infinity',
  (value) => value > 0 && Math.floor(value) === value,
);

export const checkPriority: Check = (value, name) => {
  if (value === 'first' || (typeof value === 'number' && !Number.isNaN(value))) return;
  refuse(name, "a number or 'first'", value, typeof value === 'number' ? RangeError : TypeError);
};

// A timer set beyond 2^31 - 1 ms fires at once.
export const checkTimeout: Check = /* @__PURE__ */ checkNumber(
  'from 0 to 2147483647 ms, or Infinity',
  (value) => value === Infinity || (value >= 0 && value < 2 ** 31),
);

export function checkOneOf(...choices: string[]): Check {
  return (value, name) => {
    if (!choices.includes(value as string)) {
      refuse(name, `'${choices.join("' or '")}'`, value, typeof value === 'string' ? RangeError : TypeError);
    }
  };
}

/** Checks every option that is set. An unknown option is an error too, since it is probably misspelt. */
export function checkOptions(options: unknown, checks: Record<string, Check>, name = 'options'): void {
  if (!options || typeof options !== 'object' || Array.isArray(options)) refuse(name, 'an object', options);
  for (const key of Object.keys(options)) {
    if (!Object.hasOwn(checks, key)) refuse(`A key of ${name}`, Object.keys(checks).join(' or '), key);
  }
  for (const key in checks) {
    const value = (options as Record<string, unknown>)[key];
    if (value !== undefined) checks[key]!(value, `${name}.${key}`);
  }
}
