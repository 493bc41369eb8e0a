import type { ReactNode } from 'react';
import { Banner } from '@/components/banner';
import { Header } from '@/components/header';
import { SessionProvider } from '@/components/session-provider';
import { Tickets } from '@/components/tickets';
import type { Ticket } from '@/lib/contract';
import { loadInitial, requireUser } from '@/lib/server';

export default async function InboxLayout({ children }: { children: ReactNode }) {
  return (
    <SessionProvider user={await requireUser()}>
      <Header />
      <Banner />
      <LoadedTickets>{children}</LoadedTickets>
    </SessionProvider>
  );
}

async function LoadedTickets({ children }: { children: ReactNode }) {
  return <Tickets initial={await loadInitial<Ticket[]>('/tickets')}>{children}</Tickets>;
}
