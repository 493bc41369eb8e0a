// @vitest-environment jsdom
import 'zone.js';
import { afterAll, beforeAll, describe, it, vi } from 'vitest';
import { registerScenarios } from './jsdom-suite';

// Zone.js calls jsdom's `addEventListener` on a signal, so it can't take Node's, which Vitest leaves in place.
vi.stubGlobal('AbortController', globalThis.jsdom.window.AbortController);

registerScenarios({ describe, it, beforeAll, afterAll, timers: vi });
