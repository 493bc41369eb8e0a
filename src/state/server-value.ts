/** This symbol is registered, so that a helper of the ESM build works with a property of the CommonJS build. */
const SERVER_VALUE = /* @__PURE__ */ Symbol.for('belfry.serverValue');

/**
 * Marks a new property that changes only in a browser, such as a connection's status. A server renders `value`, so
 * the framework helpers hydrate with that value, whatever the property holds by then.
 */
export function withServerValue<P extends { readonly value: unknown }>(property: P, value = property.value): P {
  return Object.defineProperty(property, SERVER_VALUE, { value: { value } });
}

/** Returns what a server has rendered for `source`, if `withServerValue` has marked it. */
export function serverValueOf(source: object | null | undefined): { readonly value: unknown } | undefined {
  return (source as { [SERVER_VALUE]?: { value: unknown } } | null | undefined)?.[SERVER_VALUE];
}
