/**
 * Helpers for any test runner.
 * @module belfry/testing
 */
export { failOnLeaks, record, type Recording } from '../debug/testing.js';
