// @vitest-environment jsdom
import { describeSamples } from '../support/guide-samples';

describeSamples('docs/guides/testing.md', 'jsdom');
