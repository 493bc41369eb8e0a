import { joined, liveValue } from 'belfry';
import { combineLatest, merge, type Observable } from 'rxjs';
import { load } from './tickets';

export const ticketsOf = (...topics: Observable<unknown>[]) =>
  liveValue(merge(...topics), {
    load,
    joined: combineLatest(topics.map(joined), (...each) => each.every(Boolean)),
  });
