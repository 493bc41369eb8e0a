/** The own and inherited methods of `observer`, except its constructor and those of `Object.prototype`. */
export function methodsOf(observer: object): Map<string | symbol, (value: unknown) => unknown> {
  const methods = new Map<string | symbol, (value: unknown) => unknown>();
  const seen = new Set<string | symbol>();
  // The loop stops at the object without a prototype, which is the `Object.prototype` of some realm.
  for (let holder = observer; holder === observer || Object.getPrototypeOf(holder);) {
    for (const name of Reflect.ownKeys(holder)) {
      // Reading the descriptor avoids calling a getter.
      const { value, enumerable } = Reflect.getOwnPropertyDescriptor(holder, name) as {
        value: unknown;
        enumerable: boolean;
      };
      if (typeof value === 'function' && !seen.has(name) && (enumerable || name !== 'constructor')) {
        methods.set(name, value as () => unknown);
      }
      seen.add(name);
    }
    holder = (Object.getPrototypeOf(holder) as object | null) ?? Object.prototype;
  }
  return methods;
}
