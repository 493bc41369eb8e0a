import { createParser, type EventSourceMessage } from 'eventsource-parser';
import { SocketError, type ErrorHandler } from '../socket-error.js';
import { tooLarge } from '../size.js';
import { TextBuffer } from './text-buffer.js';

export interface ServerEvent {
  readonly data: string;
  readonly type: string;
  readonly lastEventId: string;
}

export interface ReaderCallbacks {
  /** A blank line has ended a block of fields. `data` is missing if it had none or was dropped, but `id` still counts. */
  onBlock(fields: { id: string | undefined; type: string; data: string | undefined }): void;
  onRetry(ms: number): void;
  /** Called once for a block that is dropped, as soon as it passes a limit. */
  onTooLarge: ErrorHandler;
}

export interface EventReader {
  read(chunk: Uint8Array): void;
  /** Returns whether the body stopped within an event, which the format says to discard. */
  end(): boolean;
}

/** The longest id or event name, in characters. */
const MAX_FIELD_LENGTH = 65_536;

/** An unfinished line that is shorter than this just waits for its end. */
const SHORT_LINE = 256;

/** A larger chunk is read in slices of this many bytes. */
const SLICE_SIZE = 16_384;

/**
 * Reads the body of one response, in memory that is bounded by `maxSize` however the body is split into lines or chunks.
 *
 * The parser has no such bound, so it is never left holding anything. It gets a few whole lines at a time as if they
 * were an event, and the fields that it returns are collected here until the real event ends.
 */
export function createEventReader(maxSize: number, callbacks: ReaderCallbacks): EventReader {
  const decoder = new TextDecoder();
  let isAfterCr = false;
  let unfinishedLine = '';

  // The fields of the current block. Each line of `data` is followed by a line feed.
  let id: string | undefined;
  let type = '';
  const data = new TextBuffer();
  let isDropped = false;

  // The format says to ignore what the parser counts as errors: unknown fields, and a `retry` that is no number.
  const parser = createParser({ onEvent: addFields, onRetry: (ms) => callbacks.onRetry(ms) });

  function readText(text: string): void {
    const end = text.lastIndexOf('\n') + 1;
    if (end) {
      // Each match is a run of lines with fields, or the blank line that ends a block.
      for (const lines of (unfinishedLine + text.slice(0, end)).match(/(?:[^\n]+\n)+|\n/g)!) {
        if (lines === '\n') endBlock();
        else parse(lines);
      }
      unfinishedLine = '';
    }
    unfinishedLine += text.slice(end);
    if (unfinishedLine.length < SHORT_LINE) return;
    if (unfinishedLine.startsWith('data:')) flushDataLine();
    else if (unfinishedLine.length > 'event: '.length + MAX_FIELD_LENGTH) {
      // What has arrived shows whether this is a field that is too long. The rest is skipped as a comment.
      parse(`${unfinishedLine}\n`);
      unfinishedLine = ':';
    }
  }

  /** Moves the start of an unfinished line of data into `data`, so that the rest of the line continues it there. */
  function flushDataLine(): void {
    parse(`${unfinishedLine}\n`);
    if (!isDropped) data.size--;
    unfinishedLine = 'data: ';
  }

  function parse(lines: string): void {
    // The extra line of data makes the parser return fields that have no data, and ends any data with a line feed.
    parser.feed(`event: ${type}\n${lines}data\n\n`);
  }

  function addFields(fields: EventSourceMessage): void {
    const { id: newId = id, event = '' } = fields;
    if (Math.max(newId?.length ?? 0, event.length) > MAX_FIELD_LENGTH) {
      const message = `Dropped an event whose id or name is longer than ${MAX_FIELD_LENGTH} characters`;
      return drop(() => new SocketError('too-large', message));
    }
    id = newId;
    type = event;
    if (fields.data && !isDropped) data.append(fields.data);
    if (data.size - 1 > maxSize) drop(() => tooLarge('an event', maxSize));
  }

  function drop(createError: () => SocketError): void {
    if (!isDropped) callbacks.onTooLarge(createError());
    isDropped = true;
    data.clear();
  }

  function endBlock(): void {
    const fields = { id, type: type || 'message', data: data.size ? data.toString().slice(0, -1) : undefined };
    id = undefined;
    type = '';
    data.clear();
    isDropped = false;
    callbacks.onBlock(fields);
  }

  /** Turns CR and CRLF into LF. A CR at the end of a chunk ends its line at once, and an LF after it is skipped. */
  function withPlainLineEnds(text: string): string {
    const rest = isAfterCr ? text.replace(/^\n/, '') : text;
    if (text) isAfterCr = text.endsWith('\r');
    return rest.replace(/\r\n?/g, '\n');
  }

  return {
    read(chunk) {
      for (let start = 0; start < chunk.length; start += SLICE_SIZE) {
        readText(withPlainLineEnds(decoder.decode(chunk.subarray(start, start + SLICE_SIZE), { stream: true })));
      }
    },
    end() {
      if (unfinishedLine) readText('\n');
      return data.size > 0;
    },
  };
}
