import { once } from 'node:events';
import type { Server } from 'node:http';

const FIRST_PORT = 4747;

/** Listens on `PORT`, or else on the first free port from a fixed one, so that open tabs find a restarted server. */
export async function listen(server: Server): Promise<void> {
  const { PORT } = process.env;
  for (let port = Number(PORT || FIRST_PORT); !server.listening; port++) {
    try {
      await once(server.listen(port, '127.0.0.1'), 'listening');
    } catch (error) {
      if (PORT || (error as NodeJS.ErrnoException).code !== 'EADDRINUSE') throw error;
    }
  }
}
