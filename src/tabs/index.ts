/**
 * One connection for all tabs, and an outbox that survives a reload.
 * @module belfry/tabs
 */
export type { ReadonlyProperty } from '../state/readonly-property.js';
