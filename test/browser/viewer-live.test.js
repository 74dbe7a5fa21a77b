import {rmSync} from 'node:fs';
import {join} from 'node:path';
import {XVIZServer} from '@xviz-loaders/server';
import {XVIZFileSource} from '@xviz-loaders/xviz';
import {getYardFrame, RED, writeLogs, YARD_FIXTURES, YARD_METADATA} from './viewer-logs.js';
import {eventually, findColor, getClock, getStatus, press, setUpViewer} from './viewer-support.js';

const viewer = setUpViewer();
const logs = writeLogs();
const servers = [];
const heard = [];
afterEach(() => Promise.all(servers.splice(0).map(server => server.close())));
afterAll(() => rmSync(logs, {recursive: true}));

async function serve(port = 0) {
  heard.length = 0;
  const server = new XVIZServer({port, onMessage: message => heard.push(message)});
  servers.push(server);
  const channel = server.openChannel(YARD_METADATA);
  const publish = (from, to = from) => {
    for (let index = from; index <= to; index++) channel.publish(getYardFrame(index));
  };
  return {server, channel, publish, ...(await server.listen())};
}

const getSpeed = page => page.getByRole('figure', {name: 'Speed'}).locator('.value').textContent();
const BRISK = {
  type: 'xviz/reconfigure',
  data: {update_type: 'DELTA', config_update: {planner: {profile: 'brisk'}}}
};

test('a live session is drawn and followed, can be left behind, and ends in words', async () => {
  const {url, channel, publish} = await serve();
  const page = await viewer.open({log: url}, {allow: [url], viewport: {width: 800, height: 480}});
  await eventually(() => getStatus(page), 'Connected, waiting for data');
  publish(0, 10);
  await eventually(async () => [await getStatus(page), await getSpeed(page)], ['Live', '10 m/s²']);
  await eventually(async () => (await findColor(page, RED)).count > 30, true);

  await press(page, 'Pause');
  publish(11, 30);
  await eventually(
    async () => [await getStatus(page), await getClock(page), await getSpeed(page)],
    ['Connected, behind live', '−0:02.00', '10 m/s²']
  );
  await press(page, 'Go live');
  await eventually(async () => [await getStatus(page), await getSpeed(page)], ['Live', '30 m/s²']);

  channel.close();
  await eventually(() => getStatus(page), 'Session ended');
});

test('a server that is down is waited for, at first and later', async () => {
  const {url, port, server} = await serve();
  await server.close();
  const page = await viewer.open({log: url}, {allow: [url], webgl: false});
  expect(await page.getByRole('alert').innerText()).toMatch(/^The server is not answering/);

  const second = await serve(port);
  second.publish(1);
  await eventually(async () => [await getStatus(page), await getSpeed(page)], ['Live', '1 m/s²']);
  await second.server.close();
  await eventually(() => getStatus(page), 'Reconnecting');
  (await serve(port)).publish(2);
  await eventually(async () => [await getStatus(page), await getSpeed(page)], ['Live', '2 m/s²']);
});

test('a select reconfigures a live server, and a server’s error is shown in its words', async () => {
  const {url, server, channel, publish} = await serve();
  channel.publish(YARD_FIXTURES);
  publish(0);
  const page = await viewer.open({log: url}, {allow: [url], webgl: false});
  await page.getByRole('combobox', {name: 'Profile'}).selectOption({label: 'brisk'});
  await eventually(() => heard, [BRISK]);

  server.clients[0].send({type: 'xviz/error', data: {message: 'the planner has stopped'}});
  await eventually(() => getStatus(page), 'Stopped by an error');
  await page.getByText('the planner has stopped').waitFor();
});

test('a log session seeks, and a select reads it again at the same time', async () => {
  const {url, server} = await serve();
  server.serve(new XVIZFileSource(join(logs, 'yard')), {name: 'yard'});
  const page = await viewer.open({log: `${url}/yard`, t: 106}, {allow: [url], webgl: false});
  await eventually(
    async () => [await getStatus(page), await getSpeed(page)],
    ['Connected', '60 m/s²']
  );

  await page.getByRole('combobox', {name: 'Profile'}).selectOption({label: 'brisk'});
  await eventually(() => heard[0], BRISK);
  await eventually(
    async () => [await getClock(page), await getSpeed(page)],
    ['0:06.00', '60 m/s²']
  );
});
