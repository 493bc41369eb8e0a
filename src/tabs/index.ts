/**
 * One connection for all tabs, an outbox that survives a reload, and a logout that reaches every tab.
 * @module belfry/tabs
 */
export { Outbox, type OutboxOptions } from './outbox/outbox.js';
export type { OutboxEntry } from './outbox/outbox-entry.js';
export { SharedScope } from './scope/shared-scope.js';
export type { CallContext, StreamContext } from './share/definition.js';
export { shareAcrossTabs, type SharedSource } from './share/share-across-tabs.js';
export type { TabRole } from './election/member.js';
export { TabsError, type TabsErrorCode } from './tabs-error.js';
