import { Conversation } from '@/components/conversation';
import type { Message } from '@/lib/contract';
import { loadInitial } from '@/lib/server';

export default async function TicketPage({ params }: { params: Promise<{ id: string }> }) {
  const { id } = await params;
  const messages = await loadInitial<Message[]>(`/tickets/${encodeURIComponent(id)}/messages`);
  return <Conversation ticketId={id} initial={messages} />;
}
