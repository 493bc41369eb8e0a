// @vitest-environment jsdom
import { afterAll, beforeAll, describe, it, vi } from 'vitest';
import { registerScenarios } from './jsdom-suite';

registerScenarios({ describe, it, beforeAll, afterAll, timers: vi });
