import { stream } from 'belfry';
import type { Socket } from 'phoenix';
import { Observable, share } from 'rxjs';

export function fromChannel<Payload>(socket: Socket, topic: string, event: string) {
  const payloads = new Observable<Payload>((observer) => {
    const channel = socket.channel(topic);
    channel.on(event, (payload) => observer.next(payload));
    channel.join().receive('error', (cause) => observer.error(new Error(`Could not join ${topic}`, { cause })));
    return () => channel.leave();
  });
  // A socket can join a topic only once, so the subscribers share one channel.
  return stream(payloads.pipe(share()));
}
