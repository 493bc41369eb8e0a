'use client';

import Link from 'next/link';
import { useParams } from 'next/navigation';
import type { ReactNode } from 'react';
import type { Ticket } from '@/lib/contract';
import { useTickets } from '@/lib/hooks';
import { useSession } from '@/lib/session-context';
import { Avatar } from './avatar';
import { TicketHeader } from './ticket-header';

const LABELS = { loading: 'Loading…', live: 'Live', stale: 'Updating…', error: 'Retrying…' };

/** The list of tickets, beside the page of the chosen one. */
export function Tickets({ initial, children }: { initial?: Ticket[]; children: ReactNode }) {
  const { status, data: tickets = [] } = useTickets(useSession(), initial);
  const chosenId = useParams<{ id?: string }>().id;
  const chosen = tickets.find(({ id }) => id === chosenId);

  return (
    <div className={chosenId ? 'inbox has-ticket' : 'inbox'}>
      <nav aria-label="Tickets">
        <header>
          <h2>Tickets</h2>
          <span className={`freshness ${status}`}>{LABELS[status]}</span>
        </header>
        <ul>
          {tickets.map(({ id, subject, customer, preview, isResolved }) => (
            <li key={id}>
              <Link href={`/tickets/${id}`} aria-current={id === chosenId ? 'page' : undefined}>
                <Avatar name={customer} />
                <strong>{subject}</strong>
                {isResolved && <span className="badge">Resolved</span>}
                <small>{preview}</small>
              </Link>
            </li>
          ))}
        </ul>
      </nav>
      <main>
        {chosenId && <TicketHeader key={chosenId} id={chosenId} ticket={chosen} />}
        {children}
      </main>
    </div>
  );
}
