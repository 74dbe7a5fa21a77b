import {type Folder, readStream} from './folder.js';

/** Files that a user dropped or picked, by name. */
export function droppedFolder(files: ReadonlyMap<string, Blob>): Folder {
  return {
    label: 'the given files',
    list: async () => [...files.keys()],
    async open(name) {
      const file = files.get(name);
      if (!file) return null;
      return {
        size: file.size,
        chunks: () => readStream(file.stream()),
        bytes: async () => new Uint8Array(await file.arrayBuffer())
      };
    }
  };
}
