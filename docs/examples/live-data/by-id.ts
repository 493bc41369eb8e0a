import { liveValue } from 'belfry';
import { changes, load, upsert } from './tickets';

export const tickets = liveValue(changes, {
  load,
  apply: (list, { row }) => ({ ...list, rows: upsert(list.rows, row) }),
});
