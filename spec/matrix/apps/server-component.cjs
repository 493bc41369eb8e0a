/* eslint-disable @typescript-eslint/no-require-imports -- React's hook for the boundary works on `require` */
const assert = require('node:assert');
require('react-server-dom-webpack/node-register')();
const { Property } = require('belfry');
const hooks = require('belfry/react');

assert.equal(require('react').useState, undefined, "This is not React's build for Server Components");
assert.equal(new Property(1).value, 1);
assert.equal(hooks.useValue.$$typeof, Symbol.for('react.client.reference'));
assert.throws(() => hooks.useValue(), /useValue is on the client/);
