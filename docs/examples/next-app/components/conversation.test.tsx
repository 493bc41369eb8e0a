import { cleanup, fireEvent, render, screen, waitFor } from '@testing-library/react';
import type { Hub } from 'belfry/hub';
import { fakeHub, findLeaks } from 'belfry/testing';
import { StrictMode } from 'react';
import { afterEach, expect, it, vi } from 'vitest';
import { connect } from '@/lib/connect';
import { Banner } from './banner';
import { Conversation } from './conversation';
import { SessionProvider } from './session-provider';

vi.mock('@/lib/connect');
afterEach(cleanup);

type Contract = ReturnType<typeof connect> extends Hub<infer Contract> ? Contract : never;

const messageOf = (author: string, text: string, id = text) => ({ id, ticketId: '1', author, isReply: false, text });
const shown = () => screen.queryAllByRole('listitem').map((item) => item.textContent);
const expectShown = (...texts: string[]) => waitFor(() => expect(shown()).toEqual(texts), { timeout: 30_000 });

function openConversation() {
  const state = { messages: [messageOf('Carla', 'Help?')], isResolved: false };
  const server = fakeHub<Contract>({
    messages: () => [...state.messages],
    reply(id, { text }) {
      if (state.isResolved) throw new Error('The ticket is resolved');
      const message = messageOf('Ann', text, id);
      state.messages.push(message);
      return message;
    },
  });
  vi.mocked(connect).mockReturnValue(server.hub);
  const page = (
    <SessionProvider user="Ann">
      <Banner />
      <Conversation ticketId="1" />
    </SessionProvider>
  );
  return { state, server, ...render(page, { wrapper: StrictMode }) };
}

function reply(text: string) {
  fireEvent.change(screen.getByLabelText('Reply'), { target: { value: text } });
  fireEvent.click(screen.getByText('Send'));
}

it('shows a pushed message, and one that was missed during a cut', async () => {
  const { state, server } = openConversation();
  await expectShown('Help?Carla');
  state.messages.push(messageOf('Carla', 'Hello?'));
  server.emit('message', state.messages[1]);
  await expectShown('Help?Carla', 'Hello?Carla');

  server.disconnect();
  state.messages.push(messageOf('Carla', 'Anyone?'));
  server.connect();
  await expectShown('Help?Carla', 'Hello?Carla', 'Anyone?Carla');
});

it('keeps a reply that is written offline, and sends it once', async () => {
  const { server } = openConversation();
  await expectShown('Help?Carla');
  server.disconnect();
  reply('Yes.');
  await expectShown('Help?Carla', 'Yes.Ann · Sending…Discard');
  expect(screen.getByRole('status').textContent).toContain('You are offline');

  server.connect();
  await expectShown('Help?Carla', 'Yes.Ann');
  expect(server.calls.filter(([method]) => method === 'reply')).toHaveLength(1);
});

it('marks a refused reply, and sends it again on request', async () => {
  const { state } = openConversation();
  state.isResolved = true;
  reply('Yes.');
  await expectShown('Help?Carla', 'Yes.Ann · Not sentRetryDiscard');

  state.isResolved = false;
  fireEvent.click(screen.getByText('Retry'));
  await expectShown('Help?Carla', 'Yes.Ann');
});

it("follows the server's later edit and removal of a sent reply", async () => {
  const { state, server } = openConversation();
  await expectShown('Help?Carla');
  reply('Yes.');
  await expectShown('Help?Carla', 'Yes.Ann');
  server.emit('message', { ...state.messages[1], text: 'Edited.' });
  await expectShown('Help?Carla', 'Edited.Ann');

  server.disconnect();
  state.messages.pop();
  server.connect();
  await expectShown('Help?Carla');
});

it('leaves nothing behind', async () => {
  const leaks = await findLeaks(async () => {
    const { unmount } = openConversation();
    await expectShown('Help?Carla');
    unmount();
  });
  expect(leaks).toEqual([]);
});
