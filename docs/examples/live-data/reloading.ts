import { liveValue } from 'belfry';
import { changes, load } from './tickets';

export const tickets = liveValue(changes, { load });
