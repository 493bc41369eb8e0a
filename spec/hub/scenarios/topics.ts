import { retry } from 'rxjs';
import { expect, it } from 'vitest';
import { logOf, throwing } from '../../support/helpers';
import { startApp, textsOf } from '../support/app';
import { until } from '../support/processes';

const REFUSED = { error: { code: 'remote', message: expect.stringMatching(/Members only$/) } };

export function topics(setup) {
  it('joins for the first subscriber, and leaves after the last', async () => {
    const { hub, room, settle, calls } = await startApp(setup);
    const logs = [[], []];
    const [first, second] = logs.map((log) => room('lobby').subscribe(({ text }) => log.push(text)));
    await hub.invoke('Say', 'lobby', 'one');
    first.dispose();
    await hub.invoke('Say', 'lobby', 'two');
    second.dispose();
    await settle();
    expect(logs).toEqual([['one'], ['one', 'two']]);
    expect(await calls()).toEqual(['Join lobby', 'Say lobby one', 'Say lobby two', 'Leave lobby']);
  });

  it('counts topics without a key as one if their subscribe calls are equal', async () => {
    const { hub, settle, calls } = await startApp(setup);
    for (const room of ['a', 'a', 'b']) logOf(hub.topic('said', { subscribe: ['Join', room, null] }));
    await settle();
    expect(await calls()).toEqual(['Join a', 'Join b']);
  });

  it('gives a topic the messages that match, or all of its event without match', async () => {
    const { hub, room } = await startApp(setup);
    const logs = [room('a'), room('b'), hub.topic('said', { subscribe: ['Echo', 0] })].map(logOf);
    await Promise.all([hub.invoke('Say', 'a', 'one'), hub.invoke('Say', 'b', 'two'), hub.invoke('Burst', 1)]);
    expect(logs.map(textsOf)).toEqual([['one'], ['two'], ['one', 'two']]);
  });

  it('joins once for topics of several events that share a key', async () => {
    const { hub, room, settle, drop, calls, errors } = await startApp(setup);
    const ticks = [];
    const lines = logOf(room('lobby'));
    const options = { key: 'lobby', subscribe: ['Join', 'lobby', null], unsubscribe: ['Leave', 'lobby'] };
    const subscription = hub.topic('tick', options).subscribe((tick) => ticks.push(tick));
    await hub.invoke('Say', 'lobby', 'one');
    await hub.invoke('Burst', 2);
    await drop();
    subscription.dispose();
    await settle();
    expect([textsOf(lines), ticks, errors.filter(({ code }) => code !== 'connect')]).toEqual([['one'], [1, 2], []]);
    expect(await calls()).toEqual(['Join lobby', 'Say lobby one', 'Join lobby 1']);
  });

  it('joins again after a cut, and resumes after the last message', async () => {
    const { hub, server, room, goOffline, goOnline, calls } = await startApp(setup);
    const lines = logOf(room('lobby'));
    await hub.invoke('Say', 'lobby', 'one');
    await goOffline();
    await server.publish('lobby', 'two');
    await goOnline();
    await hub.invoke('Say', 'lobby', 'three');
    expect(textsOf(lines)).toEqual(['one', 'two', 'three']);
    expect(await calls()).toEqual(['Join lobby', 'Say lobby one', 'Join lobby 1', 'Say lobby three']);
  });

  it('gets the whole history when it joins again while a line is on its way', async () => {
    const { hub, server, room, settle, errors } = await startApp(setup);
    for (const text of ['one', 'two']) await server.publish('lobby', text);
    const first = room('lobby').subscribe();
    await settle();
    hub.send('Say', 'lobby', 'three');
    first.dispose();
    const lines = logOf(room('lobby'));
    await settle();
    expect([textsOf(lines), errors]).toEqual([['one', 'two', 'three'], []]);
  });

  it('neither joins nor leaves a topic that was left while offline', async () => {
    const { room, settle, goOffline, goOnline, calls } = await startApp(setup);
    const subscription = room('a').subscribe();
    await settle();
    await goOffline();
    subscription.dispose();
    room('b').subscribe().dispose();
    await goOnline();
    await settle();
    expect(await calls()).toEqual(['Join a']);
  });

  it('drops a repeated message, and reports a gap', async () => {
    const { server, room, settle, errors } = await startApp(setup);
    const lines = logOf(room('lobby'));
    await settle();
    for (const seq of [1, 1, 2, 5]) await server.emit('said', { room: 'lobby', seq, text: `line ${seq}` });
    await until(() => expect(textsOf(lines)).toEqual(['line 1', 'line 2', 'line 5']));
    expect(errors).toMatchObject([{ code: 'gap', topic: 'lobby' }]);
  });

  it('reports a last that has no number', async () => {
    const { room, settle, errors } = await startApp(setup);
    logOf(room('lobby', { last: { room: 'lobby', text: 'typing' } }));
    await settle();
    expect(errors).toMatchObject([{ code: 'match', message: expect.stringContaining('no number') }]);
  });

  it('starts after the option last, and replays to a later subscriber', async () => {
    const { server, room, settle } = await startApp(setup);
    for (const text of ['one', 'two', 'three']) await server.publish('lobby', text);
    const lobby = room('lobby', { last: { room: 'lobby', seq: 1 }, replay: 1 });
    const first = logOf(lobby);
    await settle();
    expect([first, logOf(lobby)].map(textsOf)).toEqual([['two', 'three'], ['three']]);
  });

  it('fails only the topic whose join is refused', async () => {
    const { hub, room, drop, settle, calls } = await startApp(setup);
    const [vip, alsoVip, lobby] = [room('vip'), room('vip'), room('lobby')].map(logOf);
    await hub.invoke('Say', 'lobby', 'one');
    expect([vip, alsoVip, textsOf(lobby)]).toMatchObject([[REFUSED], [REFUSED], ['one']]);
    await drop();
    await settle();
    expect(await calls()).toEqual(['Join vip', 'Join lobby', 'Say lobby one', 'Join lobby 1']);
  });

  it('joins again when a refused topic is retried', async () => {
    const { room, calls } = await startApp(setup);
    const log = logOf(room('vip').pipe(retry(2)));
    await until(() => expect(log).toMatchObject([REFUSED]));
    expect(await calls()).toEqual(['Join vip', 'Join vip', 'Join vip']);
  });

  it('holds the queue until the joins are answered', async () => {
    const { hub, server, room, serverHas, calls } = await startApp(setup, { client: setup.parallel });
    const lines = logOf(room('slow'));
    const said = hub.invoke('Say', 'slow', 'one');
    await serverHas({ calls: ['Join slow'] });
    await server.publish('slow', 'early');
    expect(await calls()).toEqual(['Join slow']);
    await server.release();
    await said;
    expect(textsOf(lines)).toEqual(['early', 'one']);
  });

  it('joins again when a cut comes before the reply to a join', async () => {
    const { hub, server, room, serverHas, drop } = await startApp(setup);
    const lines = logOf(room('slow'));
    const said = hub.invoke('Say', 'slow', 'one');
    await serverHas({ calls: ['Join slow'] });
    await drop();
    await serverHas({ calls: ['Join slow', 'Join slow'] });
    await server.release();
    await said;
    expect(textsOf(lines)).toEqual(['one']);
  });

  it('ends up in a room that it joins, leaves and joins again at once', async () => {
    const { hub, room, open } = await startApp(setup);
    await open();
    room('lobby').subscribe().dispose();
    const lines = logOf(room('lobby'));
    await hub.invoke('Say', 'lobby', 'one');
    expect(textsOf(lines)).toEqual(['one']);
  });

  it('lets a subscriber change rooms from its handler', async () => {
    const { hub, server, room, settle, calls } = await startApp(setup);
    await server.publish('b', 'two');
    let next;
    const subscription = room('a').subscribe(() => {
      subscription.dispose();
      next = logOf(room('b'));
    });
    await hub.invoke('Say', 'a', 'one');
    await settle();
    expect([textsOf(next), await calls()]).toEqual([['two'], ['Join a', 'Say a one', 'Leave a', 'Join b']]);
  });

  it.each([
    ['subscribe', 'encode'],
    ['match', 'match'],
    ['sequence', 'match'],
  ])('reports a %s that throws, and the other topics go on', async (option, code) => {
    const { hub, room, errors } = await startApp(setup);
    const cause = new Error('broken');
    const logs = [room('a', { match: () => option === 'sequence', [option]: throwing(cause) }), room('b')].map(logOf);
    await hub.invoke('Say', 'b', 'one');
    expect([logs.map(textsOf), errors]).toMatchObject([[[], ['one']], [{ code, cause }]]);
  });
}
