import { after } from '../../zone/zone.js';
import { listenToWindow } from '../page.js';
import { nameOf, openDatabase, storageError, type Database } from './database.js';

/** IndexedDB makes a request to open wait without limit while a deletion of the database is blocked. */
const OPEN_TIMEOUT = 5000;

interface ConnectionListener {
  /** There is a new connection, perhaps to a new database. The operation that needs it waits for the result. */
  opened(database: Database): Promise<void>;
  /** The connection is gone, and what is stored may be different. */
  lost(): void;
}

/** One tab's connection to the database. It is opened whenever an operation needs it. */
export class Connection {
  readonly #name: string;
  readonly #listener: ConnectionListener;
  #database: Database | undefined;

  constructor(name: string, lifetime: AbortSignal, listener: ConnectionListener) {
    this.#name = name;
    this.#listener = listener;
    // A frozen page can't close its connection when asked to, so it would block another tab that deletes the database.
    // The listener that closes it is added during the event, to run after those in which the app may still add an item.
    const onFreeze = ({ target }: Event): void => {
      if (target === globalThis.document) document.addEventListener('freeze', () => this.close(), { once: true });
    };
    listenToWindow(['freeze'], onFreeze, lifetime);
  }

  /** Runs `operation` with an open connection, and once more with a new one if it fails: Safari drops connections. */
  async use<R>(operation: (database: Database) => Promise<R>, mayRetry = true): Promise<R> {
    try {
      let database = this.#database;
      if (!database) await this.#listener.opened((database = this.#database = await this.#open()));
      return await operation(database);
    } catch (cause) {
      if (nameOf(cause) === 'QuotaExceededError') throw storageError(cause);
      this.close();
      if (mayRetry) return this.use(operation, false);
      throw storageError(cause);
    }
  }

  /** Transactions that have begun still finish. */
  close(): void {
    this.#database?.close();
    this.#database = undefined;
  }

  #open(): Promise<Database> {
    const opening = openDatabase(this.#name, (database) => {
      if (database !== this.#database) return;
      this.close();
      this.#listener.lost();
    });
    return new Promise((resolve, reject) => {
      const cancelTimeout = after(OPEN_TIMEOUT, () => {
        reject(new Error("The database doesn't open. Another script or tab may be blocking its deletion"));
        opening.then((late) => late.close()).catch(() => {});
      });
      void opening.then(resolve, reject).then(cancelTimeout);
    });
  }
}
