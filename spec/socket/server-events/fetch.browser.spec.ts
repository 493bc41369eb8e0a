import { inject } from 'vitest';
import { describeFetchedEvents } from './scenarios';

describeFetchedEvents(() => inject('origin'));
