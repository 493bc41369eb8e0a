import { EventBus } from 'belfry';
import { linkBus } from 'belfry/socket';

const bus = new EventBus();
linkBus(bus, self, { events: ['job', 'result'] });
bus.event('job').subscribe((n) => bus.emit('result', n * 2));
