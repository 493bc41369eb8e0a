import type { ChannelNameWithParams, Consumer } from '@rails/actioncable';
import { stream } from 'belfry';
import { Observable } from 'rxjs';

export function fromCable<Data>(consumer: Consumer, channel: ChannelNameWithParams) {
  return stream(
    new Observable<Data>((observer) =>
      consumer.subscriptions.create(channel, {
        received: (data: Data) => observer.next(data),
        rejected: () => observer.error(new Error(`${channel.channel} rejected the subscription`)),
      }),
    ),
  );
}
