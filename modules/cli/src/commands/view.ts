import {XVIZError, type XVIZSource} from '@xviz-loaders/xviz';
import {defineCommand, UsageError, whenAborted} from '../command.js';
import {identifyLog} from '../logs/identify-log.js';
import {withLog} from '../logs/open-log.js';
import {parsePort} from '../parse-values.js';
import {findLogFiles, getLogName} from '../view/log-files.js';
import {openBrowser} from '../view/open-browser.js';
import {type Shown, serveViewer} from '../view/serve-viewer.js';

export const command = defineCommand({
  operands: ['[log]'],
  description:
    'Opens a log in the viewer, which it serves to this machine only, until Ctrl-C.\n' +
    'With no log, the viewer plays a simulated drive.',
  options: {
    port: {value: 'number', help: 'Default 8080, or a free one if that is taken'},
    'no-open': {help: 'Print the URL, and start no browser'},
    tiles: {value: 'url', help: 'An I3S layer or a 3D Tiles tileset, to draw behind the log'}
  },
  examples: ['xviz view', 'xviz view drive.mcap', 'xviz view ws://localhost:8081 --no-open'],

  async run({operands: [location], options, terminal, signal}) {
    const {tiles} = options;
    const port = parsePort(options.port);
    if (tiles !== undefined && !(/^https?:\/\//i.test(tiles) && URL.canParse(tiles))) {
      throw new UsageError(`--tiles takes an http or https URL, and not "${tiles}"`);
    }
    const show = async (shown?: Shown): Promise<number> => {
      const viewer = await serveViewer({shown, port, tiles, terminal});
      try {
        await terminal.print(viewer.url);
        terminal.tell('the viewer is at that address until you press Ctrl-C');
        if (!options['no-open']) await openBrowser(viewer.url);
        await whenAborted(signal);
        return 0;
      } finally {
        await viewer.close();
      }
    };

    if (location === undefined) return show();
    const log = await identifyLog(location, signal);
    // The page connects by itself, so that it can show the state of the connection.
    if (log.kind === 'socket') return show({address: location});
    return withLog(log, {terminal, signal, isConfined: true}, async source => {
      await checkOpens(source);
      const [name, files] = [getLogName(log), await findLogFiles(log)];
      return show(files ? {name, files} : {name, source});
    });
  }
});

/** A mistyped name is better told here than in the browser. */
async function checkOpens(source: XVIZSource): Promise<void> {
  try {
    await source.getMetadata();
  } catch (error) {
    if (!(error instanceof XVIZError && error.code === 'bad-metadata')) throw error;
  }
}
