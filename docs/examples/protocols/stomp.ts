import { Client, type StompConfig } from '@stomp/stompjs';
import { fromCallback, Property } from 'belfry';
import { EMPTY, switchMap } from 'rxjs';

export function connectStomp(config: StompConfig) {
  const connected = new Property(false);
  const client = new Client({
    ...config,
    onConnect: () => connected.set(true),
    onWebSocketClose: () => connected.set(false),
  });
  client.activate();

  const subscribeOnce = (destination: string) =>
    fromCallback<string>((handler) => {
      const subscription = client.subscribe(destination, (message) => handler(message.body));
      return () => client.connected && subscription.unsubscribe();
    });

  return {
    client,
    // The broker forgets its subscriptions when a connection ends, so each connection subscribes again.
    watch: (destination: string) =>
      connected.pipe(switchMap((isConnected) => (isConnected ? subscribeOnce(destination) : EMPTY))),
    dispose: () => void client.deactivate(),
  };
}
