// The files in folders that are dropped or chosen. Each is named by its path.

const MOST_FILES = 5000;

export const renamed = (file: File, name: string): File => (name === file.name ? file : new File([file], name));

export function chosenFiles({ files }: HTMLInputElement): File[] {
  return [...(files ?? [])].map((file) => renamed(file, file.webkitRelativePath || file.name));
}

async function collect(entry: FileSystemEntry, files: File[]): Promise<void> {
  if (files.length >= MOST_FILES) throw new Error(`it has more than the limit of ${MOST_FILES} files`);
  if (entry.isFile) {
    const file = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return void files.push(renamed(file, entry.fullPath.slice(1)));
  }
  // A reader gives a folder's entries in batches.
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const next = () => new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
  for (let batch = await next(); batch.length > 0; batch = await next())
    for (const inner of batch) await collect(inner, files);
}

/** It must be called while the drop is being handled, since a browser then empties the `transfer`. */
export async function droppedFiles(transfer: DataTransfer): Promise<File[]> {
  const [loose, entries] = [[...transfer.files], [...transfer.items].flatMap((item) => item.webkitGetAsEntry() ?? [])];
  if (!entries.some((entry) => entry.isDirectory)) return loose;
  const files: File[] = [];
  for (const entry of entries) await collect(entry, files);
  if (files.length === 0) throw new Error("the folder is empty");
  return files;
}
