// Serves a build of the Angular app on a free port, in a process of its own, since the build may load Zone.js.
import { createServer } from 'node:http';
import { pathToFileURL } from 'node:url';

const { reqHandler } = await import(pathToFileURL(process.argv[2]));
const server = createServer(reqHandler).listen(0, '127.0.0.1', () => process.send(server.address().port));
process.on('disconnect', () => process.exit());
