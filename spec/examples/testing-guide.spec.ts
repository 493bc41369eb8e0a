import { describeSamples } from '../support/guide-samples';

describeSamples('docs/guides/testing.md', 'node');
