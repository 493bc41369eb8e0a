import { describe } from 'vitest';
import { browser } from './scenarios/browser';
import { signalR } from './support/signalr';
import { socketIo } from './support/socket-io';

describe.each([signalR('SignalR'), socketIo('Socket.IO')])('$name in Chromium', browser);
