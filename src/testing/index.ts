/**
 * Helpers for any test runner.
 * @module belfry/testing
 */
export { findLeaks, type FindLeaksOptions, type Leak } from '../debug/find-leaks/find-leaks.js';
export { failOnLeaks, record, type Recording } from '../debug/testing.js';
export { fakeHub, type FakeHub } from './fake-hub.js';
