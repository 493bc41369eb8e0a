import type { Message, Ticket } from '../lib/contract';

const REQUESTS = [
  [
    'Carla',
    'The tenor bell sounds flat',
    'Since the frost last week, our tenor sounds a little flat. Could it be cracked?',
  ],
  [
    'Dev',
    'New ropes for a ring of six',
    'We need six new ropes before Easter. Do you make them with red and white sallies?',
  ],
  ['Erin', 'The clock strikes thirteen', 'At noon our clock strikes thirteen times. The other hours are right.'],
  [
    'Farid',
    'Copy of an invoice',
    'Could you send the invoice for the new clapper again? Our treasurer has mislaid it.',
  ],
  ['Grace', 'Visiting the foundry', 'Twelve of our ringers would like to see a casting. Is there one in May?'],
];

export function seed(): { tickets: Ticket[]; messages: Message[] } {
  const tickets = REQUESTS.map(([customer, subject, preview], index) => {
    return { id: String(101 + index), subject, customer, preview, isResolved: false };
  });
  const messages = tickets.map(({ id, customer, preview }) => {
    return { id: `request-${id}`, ticketId: id, author: customer, isReply: false, text: preview };
  });
  return { tickets, messages };
}
