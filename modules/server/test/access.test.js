import {once} from 'node:events';
import {mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync} from 'node:fs';
import {createServer} from 'node:http';
import {connect as connectTCP} from 'node:net';
import {tmpdir} from 'node:os';
import {join} from 'node:path';
import {WebSocketServer} from 'ws';
import {XVIZServer} from '../src/index.js';
import {collect, memorySource, metadata, range, until, update, useSockets} from './fixtures.js';

const {keep, start, open, connect} = useSockets();

async function startLog(options) {
  const started = await start(options);
  started.server.serve(memorySource(metadata(), [update(1)]));
  return started;
}

describe('listening', () => {
  test('is on loopback, on the port that listen returns', async () => {
    const {url, port} = await start();
    expect(url).toBe(`ws://127.0.0.1:${port}`);
    expect((await fetch(`http://127.0.0.1:${port}`)).status).toBe(426);
    await expect(start({port})).rejects.toThrow(
      `cannot listen on 127.0.0.1:${port}: the port is in use`
    );
  });

  test("on the user's server takes only its own path, and leaves that server running", async () => {
    const http = createServer((_, response) => response.end('app')).listen(0, '127.0.0.1');
    keep({close: () => http.close().closeAllConnections()});
    const {server, url, port} = await startLog({server: http, path: '/xviz/'});
    expect(url).toBe(`ws://127.0.0.1:${port}/xviz`);
    await expect(connect(`${url}-other`)).rejects.toThrow('404');

    const chat = new WebSocketServer({noServer: true});
    http.on('upgrade', (request, socket, head) => {
      if (request.url === '/chat')
        chat.handleUpgrade(request, socket, head, peer => peer.send('hi'));
    });
    const [viewer, chatter] = [await connect(url), await connect(`ws://127.0.0.1:${port}/chat`)];
    expect(await viewer.next(1)).toEqual(['xviz/metadata']);
    await server.close();
    expect(await viewer.closed).toBe(1001);
    await until(() => chatter.frames[0] === 'hi');
    expect(await (await fetch(`http://127.0.0.1:${port}`)).text()).toBe('app');
  });

  test('shared by several goes to the longest path, and refuses what none serves', async () => {
    const http = keep(createServer());
    for (const path of ['/a', '/a/b']) {
      keep(new XVIZServer({server: http, path})).serve(memorySource(null, [update(1, [path])]));
    }
    await once(http.listen(0, '127.0.0.1'), 'listening');
    const url = `ws://127.0.0.1:${http.address().port}`;
    expect(await collect(open(`${url}/a`).read())).toEqual(['1 /a']);
    expect(await collect(open(`${url}/a/b`).read())).toEqual(['1 /a/b']);
    await expect(connect(`${url}/c`)).rejects.toThrow('404');
  });

  test('outlives the reset of an upgrade that no listener took', async () => {
    const http = keep(createServer());
    keep(new XVIZServer({server: http, path: '/xviz'}));
    await once(http.listen(0, '127.0.0.1'), 'listening');
    const client = connectTCP(http.address().port, '127.0.0.1');
    client.write('GET /c HTTP/1.1\r\nHost: x\r\nConnection: Upgrade\r\nUpgrade: websocket\r\n\r\n');
    const socket = await new Promise(resolve => http.on('upgrade', (_, taken) => resolve(taken)));
    client.resetAndDestroy();
    await until(() => socket.destroyed);
    expect(socket.errored.code).toBe('ECONNRESET');
  });

  test('close does not wait for a stuck client, or for authorize', async () => {
    let isAsked = false;
    const authorize = ({params}) => !params.has('slow') || new Promise(() => (isAsked = true));
    const {server, url} = await startLog({authorize});
    (await connect(url)).socket.pause();
    const waiting = connect(`${url}?slow`).catch(error => error.message);
    await until(() => isAsked);
    await server.close();
    expect([server.clients, await waiting]).toEqual([[], 'socket hang up']);
  });

  test.each([
    [() => new XVIZServer({format: 'xml'}), "format must be 'glb', 'json' or 'protobuf'"],
    [() => new XVIZServer({port: '80'}), 'port must be from 0 to 65535'],
    [() => new XVIZServer({allowedOrigins: '*'}), 'allowedOrigins must be an array'],
    [() => keep(new XVIZServer()).serve([update(1)]), 'serve takes an XVIZSource'],
    [
      () => keep(new XVIZServer()).serveFolder('no/such/folder'),
      'there is no folder at no/such/folder'
    ]
  ])('a bad option is refused: %#', (act, words) => expect(act).toThrow(words));
});

describe('who may connect', () => {
  test.each([
    ['http://localhost:5173', undefined, true],
    ['http://[::1]:3000', undefined, true],
    ['https://fleet.example.com', ['https://fleet.example.com/'], true],
    ['https://any.example', ['*'], true],
    ['https://a.example', origin => origin.endsWith('.example'), true],
    ['https://other.example', undefined, false],
    ['http://localhost.example.com', undefined, false],
    ['http://fleet.example.com', ['https://fleet.example.com'], false],
    ['null', undefined, false]
  ])('a page at %s, given %p: %p', async (origin, allowedOrigins, isAllowed) => {
    const {url} = await startLog({allowedOrigins});
    const outcome = await connect(url, {origin}).then(
      () => 'open',
      error => error.message
    );
    expect(outcome).toBe(isAllowed ? 'open' : 'Unexpected server response: 403');
  });

  test('a domain is not trusted just for pointing here', async () => {
    const {url, port} = await startLog();
    const host = `other.example:${port}`;
    await expect(connect(url, {origin: `http://${host}`, headers: {host}})).rejects.toThrow('403');
  });

  test('authorize decides, and our client is told in words', async () => {
    const {url} = await startLog({authorize: async ({params}) => params.get('token') === 'good'});
    await expect(connect(`${url}?token=bad`)).rejects.toThrow('401');
    await expect(open(`${url}?token=bad`).getMetadata()).rejects.toThrow('not authorised');
    expect(await collect(open(`${url}?token=good`).read())).toEqual(['1 /a']);
  });

  test('an authorize that throws lets no one in', async () => {
    const {url, logs} = await startLog({
      authorize: () => Promise.reject(new Error('database down'))
    });
    await expect(connect(url)).rejects.toThrow('503');
    expect(logs[0]).toBe('error a hook failed while authorising: database down');
  });

  test('no spelling of a name, and no start message, gets around authorize', async () => {
    const {server, url} = await startLog({authorize: ({name}) => name !== 'secret' && name !== ''});
    server.openChannel(metadata(), {name: 'secret'});
    server.openChannel(metadata(), {name: 'public'});
    for (const target of ['/secret/', '//%73ecret', '?log=/secret', '/secret?log=public']) {
      await expect(connect(url + target)).rejects.toThrow('401');
    }
    expect(await (await connect(`${url}?log=mock`)).next(1)).toEqual([
      'error: there is no log or channel "mock"'
    ]);
    const client = await connect(`${url}?log=public`);
    await client.next(1);
    client.send('xviz/start', {log: 'secret'});
    expect(await client.next(1)).toEqual(['error: not authorised']);
  });

  test.each([{log: 'secret'}, {profile: 'secret'}])(
    'a client that starts again with %j keeps its request until it is let in',
    async data => {
      let decide;
      const authorize = ({params}) =>
        !`${params}`.includes('secret') ||
        new Promise(resolve => {
          decide = resolve;
        });
      const {server, url} = await start({authorize});
      server.openChannel(metadata(), {name: 'public'});
      const client = await connect(`${url}?log=public`);
      await client.next(1);
      client.send('xviz/start', data);
      await until(() => decide);
      const {name, params} = server.clients[0].request;
      expect([name, `${params}`]).toEqual(['public', 'log=public']);
      decide(false);
      expect(await client.next(1)).toEqual(['error: not authorised']);
    }
  );

  test('no more than maxClients', async () => {
    const {url} = await startLog({maxClients: 1});
    await connect(url);
    await expect(connect(url)).rejects.toThrow('503');
  });

  test.each([
    ['/nothing', 'there is no log or channel "nothing"'],
    ['?session_type=FUTURE', 'session_type "FUTURE" is not supported; use LIVE or LOG'],
    ['?message_format=XML', 'message_format "XML" is not supported; use JSON, BINARY or PROTOBUF'],
    ['/live?session_type=LOG', 'session_type LOG is not supported: this is live data']
  ])('%s gets an error and is closed', async (target, words) => {
    const {server, url} = await startLog();
    server.openChannel(metadata(), {name: 'live'});
    const client = await connect(url + target);
    expect([await client.closed, await client.next(1)]).toEqual([1008, [`error: ${words}`]]);
  });

  test('a start message may name the log', async () => {
    const {server, url} = await start();
    server.serve(memorySource(metadata(), [update(1)]), {name: 'drive'});
    const client = await connect(url);
    client.send('xviz/start', {version: '2.0.0', log: 'drive'});
    client.send('xviz/transform_log', {id: 'x'});
    expect(await client.next(3)).toEqual(['xviz/metadata', '1 /a', 'xviz/transform_log_done']);
  });
});

describe('what clients send', () => {
  const request = data => JSON.stringify({type: 'xviz/transform_log', data});

  test.each([
    ['hello', /not XVIZ/],
    ['{"type": "xviz/transform_log", ', /JSON/],
    [Buffer.from('glTF\x02\0\0\0'), /GLB/],
    [request(null), /has no data/],
    [request({id: {}}), /id must be a string/],
    [request({id: 'x'.repeat(257)}), /id is longer than 256/],
    [request({id: 'x', start_timestamp: 'soon'}), /start_timestamp must be a number/],
    [request({id: 'x', desired_streams: '/a'}), /desired_streams must be a list/],
    [request({id: 'x'.repeat(2000)}), /past the limit of 1000/],
    [`{"type":"a/b","data":${'['.repeat(200)}${']'.repeat(200)}}`, /nests too deeply/],
    ['{"type":"xviz/transform_point_in_time","data":{"id":"x"}}', /query_timestamp is missing/],
    ['{"type":"xviz/reconfigure","data":{}}', /does not take "xviz\/reconfigure"/],
    [JSON.stringify(update(1)), /does not take "xviz\/state_update"/]
  ])('bad message %# gets an error, and the session goes on', async (message, words) => {
    const client = await connect((await startLog({maxClientMessageBytes: 1000})).url);
    await client.next(1);
    client.socket.send(message);
    client.send('xviz/transform_log', {id: 'x'});
    expect(await client.next(3)).toEqual([
      expect.stringMatching(words),
      '1 /a',
      'xviz/transform_log_done'
    ]);
  });

  test('a flood or a huge message ends only its own session', async () => {
    const {url} = await startLog({
      maxClientMessageRate: 5,
      maxClientMessageBytes: 1000,
      onMessage() {}
    });
    const [flooder, giant, bystander] = await Promise.all([1, 2, 3].map(() => connect(url)));
    await flooder.next(1);
    for (const count of range(1, 300)) flooder.send('app/note', count);
    giant.socket.send('x'.repeat(5000));
    expect([await flooder.closed, await giant.closed]).toEqual([1008, 1009]);
    expect(await flooder.next(1)).toEqual(['error: more than 5 messages a second']);
    bystander.send('xviz/transform_log', {id: 'x'});
    expect(await bystander.next(2)).toEqual(['xviz/metadata', '1 /a']);
  });

  test('a client that waits for each answer, or for part of it, is no flood', async () => {
    const {url} = await startLog({maxClientMessageRate: 1});
    const source = open(url, {keepOpen: true, silenceTimeout: Infinity});
    for (const _ of range(1, 10)) expect(await collect(source.read())).toEqual(['1 /a']);
    for (const _ of range(1, 10)) for await (const _first of source.read()) break;
    expect(await collect(source.read())).toEqual(['1 /a']);
  });

  test('replaced requests cannot pile up behind one that is stuck', async () => {
    const {url} = await startLog({maxClientMessageRate: 10_000});
    const client = await connect(url);
    await client.next(1);
    client.send('xviz/transform_point_in_time', {id: 'stuck', query_timestamp: 1, window: 0});
    for (const id of range(1, 512)) client.send('xviz/transform_log', {id});
    expect(await client.next(1)).toEqual(['error: 512 requests are already waiting']);
  });

  test('a ping flood is cut off though the session has ended', async () => {
    const {server, url, logs} = await start({maxClientMessageRate: 5});
    const channel = server.openChannel(metadata());
    const client = await connect(url);
    await client.next(1);
    client.socket.pause();
    channel.publish(update(1, ['/a'], {padding: 2 ** 24}));
    channel.close();
    for (const _ of range(1, 300)) client.socket.ping();
    await until(() => logs.some(line => line.startsWith('warn')));
    expect(logs.filter(line => line.startsWith('warn'))).toEqual([
      'warn client 1 sent more than 5 messages a second; disconnected'
    ]);
  });

  test('onMessage gets reconfigure and custom messages, and can answer or refuse', async () => {
    const onMessage = async ({type, data}, client) => {
      if (type === 'app/bad') throw new Error('not now');
      client.send({type: 'app/got', data: data.config_update});
    };
    const {server, url} = await start({onMessage});
    server.openChannel(metadata());
    const source = open(url);
    source.reconfigure({lidar: true});
    const entries = source.read();
    expect((await entries.next()).value.message).toBe('{"type":"app/got","data":{"lidar":true}}');
    source.send({type: 'app/bad', data: {}});
    await expect(entries.next()).rejects.toThrow('not now');
  });

  test('control characters do not reach the log', async () => {
    const {url, logs} = await start();
    await (await connect(`${url}/%1b%c2%9b`)).closed;
    expect(logs[0]).toBe('info client 1 connected from 127.0.0.1 to "\\u001b\\u009b"');
  });
});

describe('a folder', () => {
  const base = mkdtempSync(join(tmpdir(), 'xviz-server-'));
  const root = join(base, 'logs');
  beforeAll(() => {
    const logs = ['logs/day 1/drive', 'logs/.hidden', 'logs/leaky', 'logs-private', 'more/extra'];
    for (const [time, name] of logs.entries()) {
      mkdirSync(join(base, name), {recursive: true});
      writeFileSync(join(base, name, '1-frame.json'), JSON.stringify(metadata()));
      writeFileSync(join(base, name, '2-frame.json'), JSON.stringify(update(time)));
    }
    writeFileSync(join(root, 'notes.txt'), 'private words');
    symlinkSync(join(base, 'logs-private'), join(root, 'link'));
    symlinkSync(join(root, 'day 1/drive'), join(root, 'latest'));
    symlinkSync(join(base, 'logs-private/2-frame.json'), join(root, 'leaky/3-frame.json'));
  });
  afterAll(() => rmSync(base, {recursive: true}));

  async function startFolder(options) {
    const started = await start();
    started.server.serveFolder(root, options).serveFolder(join(base, 'more'));
    return started.url;
  }

  test('serves logs by path or by log, through links that stay inside, and from a second folder', async () => {
    const url = await startFolder();
    const sources = [
      open(`${url}/day 1/drive/`),
      open(url, {log: 'day 1/drive'}),
      open(`${url}/latest`),
      open(`${url}/extra`)
    ];
    const reads = await Promise.all(sources.map(source => collect(source.read())));
    expect(reads).toEqual([['0 /a'], ['0 /a'], ['0 /a'], ['4 /a']]);
  });

  test.each([
    ['../logs-private', 'is no valid name'],
    ['latest/../../../logs-private', 'is no valid name'],
    ['..\\logs-private', 'is no valid name'],
    ['.hidden', 'is no valid name'],
    ['a\0b', 'is no valid name'],
    ['link', 'there is no log or channel "link"'],
    ['link/2-frame.json', 'there is no log'],
    ['leaky/3-frame.json', 'there is no log'],
    [join(base, 'logs-private'), 'there is no log'],
    ['notes.txt', 'there is no log or channel "notes.txt"']
  ])('does not serve name %#', async (log, words) => {
    const url = await startFolder();
    await expect(open(url, {log}).getMetadata()).rejects.toThrow(words);
    await expect(open(`${url}/${encodeURIComponent(log)}`).getMetadata()).rejects.toThrow(words);
  });

  test('skips a frame that links to outside', async () => {
    const codes = [];
    const entries = open(`${await startFolder()}/leaky`).read({
      onDiagnostic: ({code}) => codes.push(code)
    });
    expect([await collect(entries), codes]).toEqual([['2 /a'], ['outside-folder']]);
  });

  test('tries again to open a log that failed for a client who is still there', async () => {
    let tries = 0;
    const {server, url} = await startLog();
    server.serveFolder(root, {
      open() {
        if (++tries === 1) throw new Error('not written yet');
        return memorySource(metadata(), [update(7)]);
      }
    });
    await (await connect(`${url}?log=latest`)).next(1);
    expect(await collect(open(`${url}/latest`).read())).toEqual(['7 /a']);
  });

  test('opens a log once for all its clients, and closes it after the last', async () => {
    const events = [];
    const url = await startFolder({
      open() {
        events.push('open');
        return {...memorySource(metadata(), [update(1)]), close: async () => events.push('close')};
      }
    });
    const clients = await Promise.all([connect(`${url}/latest`), connect(`${url}/day 1/drive`)]);
    for (const client of clients) await client.next(1);
    clients[0].socket.close();
    await once(clients[0].socket, 'close');
    expect(events).toEqual(['open']);
    clients[1].socket.close();
    await until(() => events.length === 2);
    expect(events).toEqual(['open', 'close']);
  });
});
