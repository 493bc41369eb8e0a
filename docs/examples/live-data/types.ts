export type Ticket = { id: string; title: string };
export type Snapshot = { seq: number; rows: Ticket[] };
export type Change = { seq: number; row: Ticket };

export interface ServerEvents {
  changed(change: Change): void;
}

export interface ClientEvents {
  join(room: 'tickets', acknowledge: () => void): void;
  save(row: Ticket, acknowledge: (seq: number) => void): void;
}
