import { it, onTestFinished } from 'vitest';
import { expectChatToWork } from './support/examples';
import { startDotnet } from './support/signalr';

it('runs the chat of the SignalR guide', async () => {
  const server = await startDotnet('Chat');
  onTestFinished(server.stop);
  await expectChatToWork('signalr-chat.ts', server.port);
});
