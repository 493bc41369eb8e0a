import { createParser, type EventSourceMessage } from 'eventsource-parser';

export interface ServerEvent {
  readonly data: string;
  readonly type: string;
  readonly lastEventId: string;
}

export interface ReaderListener {
  /** A blank line has ended a block of fields. One without `data` is no event, but its `id` counts. */
  block(fields: { id: string | undefined; type: string; data: string | undefined }): void;
  retry(ms: number): void;
  /** This block is passed over, but for its `id`. */
  tooLarge(): void;
}

export interface EventReader {
  read(chunk: Uint8Array): void;
  /** Returns whether the body stopped within an event, which the format says to discard. */
  end(): boolean;
}

/** The parser also counts the line that it is in, which may be an id or a name. */
const ROOM_FOR_A_LINE = 4096;

// The parser tells nothing of a block without data. So each gets an empty line of data, which is taken off again.
const END_OF_BLOCK = 'data\n\n';

/** Reads one response, and holds little more than `maxSize` characters of it at a time. */
export function createEventReader(maxSize: number, listener: ReaderListener): EventReader {
  // This also takes off a byte-order mark.
  const decoder = new TextDecoder();
  let isAfterCr = false;
  /** The start of the line that is under way. */
  let line = '';
  /** Kept apart from the parser, which forgets it with a block that is too large. */
  let idLine = '';
  let isSkipping = false;
  let ended: EventSourceMessage | undefined;
  const parser = createParser({
    maxBufferSize: maxSize + ROOM_FOR_A_LINE,
    onEvent: (message) => (ended = message),
    onRetry: (ms) => listener.retry(ms),
    onError({ type }) {
      // The format says to ignore the rest: unknown fields, and a `retry` that is no number.
      if (type !== 'max-buffer-size-exceeded') return;
      isSkipping = true;
      parser.reset();
      listener.tooLarge();
    },
  });

  /** The parser would hold a final CR back until more came, in case it is half of a CRLF. */
  function withPlainLineEnds(text: string): string {
    const rest = isAfterCr ? text.replace(/^\n/, '') : text;
    if (text) isAfterCr = text.endsWith('\r');
    return rest.replace(/\r\n?/g, '\n');
  }

  function endBlock(): Parameters<ReaderListener['block']>[0] {
    parser.feed(isSkipping ? idLine + END_OF_BLOCK : END_OF_BLOCK);
    idLine = '';
    isSkipping = false;
    const { id, event = 'message', data } = ended!;
    ended = undefined;
    return { id, type: event, data: data ? data.slice(0, -1) : undefined };
  }

  return {
    read(chunk) {
      const text = withPlainLineEnds(decoder.decode(chunk, { stream: true }));
      for (const piece of text.match(/[^\n]+\n?|\n/g) ?? []) {
        if (piece === '\n' && !line) listener.block(endBlock());
        else if (!isSkipping) parser.feed(piece);
        line = (line + piece).slice(0, ROOM_FOR_A_LINE);
        if (/^id[:\n]/.test(line) && line.endsWith('\n')) idLine = line;
        if (piece.endsWith('\n')) line = '';
      }
    },
    end() {
      if (line) parser.feed('\n');
      return endBlock().data !== undefined;
    },
  };
}
