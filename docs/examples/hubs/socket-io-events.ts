export type Line = { room: string; seq: number; text: string };

export interface ServerEvents {
  said(line: Line): void;
}

export interface ClientEvents {
  join(room: string, after: number, acknowledge: () => void): void;
  leave(room: string): void;
  say(room: string, text: string, acknowledge: (seq: number) => void): void;
}
