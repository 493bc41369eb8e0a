import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { startProcess } from './processes';
import { freePort } from '../../support/free-port';

/** Starts RabbitMQ with web-stomp for one test, and returns its port. Every listener is on loopback. */
export async function startRabbitMq() {
  const folder = mkdtempSync(join(tmpdir(), 'belfry-rabbitmq-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const [port, epmdPort, distributionPort] = await Promise.all([freePort(), freePort(), freePort()]);
  writeFileSync(join(folder, 'plugins'), '[rabbitmq_web_stomp].');
  writeFileSync(
    join(folder, 'rabbitmq.conf'),
    `listeners.tcp = none
    stomp.listeners.tcp = none
    web_stomp.tcp.ip = 127.0.0.1
    web_stomp.tcp.port = ${port}
    distribution.listener.interface = 127.0.0.1
    `,
  );
  const env = {
    HOME: folder,
    ERL_EPMD_ADDRESS: '127.0.0.1',
    ERL_EPMD_PORT: epmdPort,
    RABBITMQ_NODENAME: 'belfry@localhost',
    RABBITMQ_DIST_PORT: distributionPort,
    RABBITMQ_CONFIG_FILE: join(folder, 'rabbitmq.conf'),
    RABBITMQ_ENABLED_PLUGINS_FILE: join(folder, 'plugins'),
    RABBITMQ_MNESIA_BASE: folder,
    RABBITMQ_LOG_BASE: folder,
    RABBITMQ_SERVER_ADDITIONAL_ERL_ARGS: '-kernel inet_dist_use_interface {127,0,0,1} +S 1 +sbwt none',
  };
  // Erlang would otherwise start its port mapper as a daemon, which outlives the test.
  const epmd = await startProcess('epmd', ['-d'], /epmd running/, env);
  onTestFinished(epmd.stop);
  const broker = await startProcess('rabbitmq-server', [], /completed with \d+ plugins/, env);
  onTestFinished(broker.stop);
  return port;
}
