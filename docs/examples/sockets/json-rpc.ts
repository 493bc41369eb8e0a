import { EventSocket } from 'belfry/socket';
import { map } from 'rxjs';

type Message = { id?: number; result?: unknown; error?: { message: string }; notification?: string; params?: unknown };

export function connectRpc(url: string) {
  const socket = new EventSocket<Message>(url, { route: (message) => message.notification ?? message.id });
  let lastId = 0;
  const toCall = (method: string, params: unknown[]) => ({ jsonrpc: '2.0', id: ++lastId, method, params });
  return {
    socket,
    async call(method: string, ...params: unknown[]) {
      const call = toCall(method, params);
      const { result, error } = await socket.request(call, { key: call.id });
      if (error) throw new Error(error.message, { cause: error });
      return result;
    },
    on: (name: string) =>
      socket
        .topic({ key: name, subscribe: () => toCall('rpc.on', [name]), unsubscribe: () => toCall('rpc.off', [name]) })
        .pipe(map(({ params }) => params)),
  };
}
