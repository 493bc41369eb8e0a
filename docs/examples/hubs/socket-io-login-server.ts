import type { Server } from 'socket.io';

type Login = { user: string; expiresAt: number };

export function requireLogin(io: Server, findLogin: (token: unknown) => Login | undefined) {
  io.use((socket, next) => {
    const login = findLogin(socket.handshake.auth.token);
    if (!login) return next(new Error('Logged out'));
    if (login.expiresAt <= Date.now()) return next(new Error('Token expired'));
    socket.data = login;
    next();
  });
  io.on('connection', (socket) => {
    const timer = setTimeout(() => socket.disconnect(), (socket.data as Login).expiresAt - Date.now());
    socket.on('disconnect', () => clearTimeout(timer));
  });
}
