import { failOnLeaks } from 'belfry/testing';
import { afterEach, beforeEach } from 'vitest';

failOnLeaks({ beforeEach, afterEach });
