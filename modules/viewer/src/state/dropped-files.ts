/** The files of a drop, with those inside its folders. It must be called during the event. */
export async function readDroppedFiles(
  transfer: DataTransfer
): Promise<{files: File[]; name?: string}> {
  const entries = [...transfer.items].flatMap(item => item.webkitGetAsEntry() ?? []);
  if (!entries.some(entry => entry.isDirectory)) return {files: [...transfer.files]};
  const files = await readEntries(entries);
  return {files, name: entries.length === 1 ? entries[0].name : undefined};
}

async function readEntries(entries: FileSystemEntry[]): Promise<File[]> {
  return (await Promise.all(entries.map(readEntry))).flat();
}

async function readEntry(entry: FileSystemEntry): Promise<File[]> {
  if (entry.isFile) {
    return [
      await new Promise<File>((done, fail) => (entry as FileSystemFileEntry).file(done, fail))
    ];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const entries: FileSystemEntry[] = [];
  // Chromium lists a hundred at a time.
  for (;;) {
    const some = await new Promise<FileSystemEntry[]>((done, fail) =>
      reader.readEntries(done, fail)
    );
    if (some.length === 0) return readEntries(entries);
    entries.push(...some);
  }
}
