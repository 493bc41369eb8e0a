// @vitest-environment jsdom
import { describeSamples } from '../../support/guide-samples';

describeSamples('docs/guides/finding-leaks.md', 'jsdom');
