import { describe } from 'vitest';
import { socketIoSessions } from './scenarios/socket-io-sessions';

describe('the newest client', () => socketIoSessions());
