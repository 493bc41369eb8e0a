/** The methods of `observer`, own and inherited, without those of every object. */
export function methodsOf(observer: object): Map<string | symbol, (value: unknown) => unknown> {
  const methods = new Map<string | symbol, (value: unknown) => unknown>();
  const seen = new Set<string | symbol>();
  // The root of the chain is `Object.prototype`, of whichever realm.
  for (let holder = observer; holder === observer || Object.getPrototypeOf(holder);) {
    for (const name of Reflect.ownKeys(holder)) {
      // Read through the descriptor, so that no getter runs.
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
