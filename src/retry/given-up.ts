/**
 * The property that is true while a socket or hub is closed because it stopped retrying, and not because the app closed
 * it. `shareAcrossTabs` reads it. The symbol is registered, so that the ESM and CommonJS builds can be mixed.
 */
export const HAS_GIVEN_UP: unique symbol = /* @__PURE__ */ Symbol.for('belfry.hasGivenUp');
