import Link from 'next/link';
import { useState } from 'react';
import type { Ticket } from '@/lib/contract';
import { useSession } from '@/lib/session-context';

export function TicketHeader({ id, ticket }: { id: string; ticket: Ticket | undefined }) {
  const { api } = useSession();
  const [problem, setProblem] = useState('');

  function toggle() {
    setProblem('');
    api.calls.resolve(id, !ticket?.isResolved).catch(() => setProblem('That may not have worked. Try again.'));
  }

  return (
    <header>
      <Link href="/" className="back" aria-label="All tickets">
        ←
      </Link>
      <hgroup>
        <h2>{ticket?.subject ?? `Ticket ${id}`}</h2>
        {ticket && <p>{`Ticket ${id}, from ${ticket.customer}`}</p>}
        {problem && <p role="alert">{problem}</p>}
      </hgroup>
      {ticket && <button onClick={toggle}>{ticket.isResolved ? 'Reopen' : 'Resolve'}</button>}
    </header>
  );
}
