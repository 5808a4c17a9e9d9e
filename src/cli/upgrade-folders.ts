/** Upgrades folders on disk. */
import { existsSync, readdirSync, readFileSync, rmdirSync, rmSync } from 'node:fs'
import { dirname, join } from 'node:path'
import {
  fileBytes,
  InputError,
  isBinaryFile,
  learnResolutions,
  type Resolution,
  type UpgradeResult,
} from '../compiler.js'
import { FORKS_DIRECTORY, isRecordFile } from '../compiler/read/folder.js'
import { readFolder, type FolderOnDisk } from './read-folder.js'
import { encodeLike, writeFiles } from './write-files.js'

function hasOpenRecord(folder: string): boolean {
  const records = join(folder, FORKS_DIRECTORY)
  const isOpen = (file: string): boolean =>
    file.endsWith('.json') && readFileSync(join(records, file)).includes('\n  "conflicted":')
  return existsSync(records) && readdirSync(records, { recursive: true, encoding: 'utf8' }).some(isOpen)
}

/** The conflicts that a person has resolved in some folders, or in the folders beside them. */
export function findResolutions(folders: string[]): Resolution[] {
  const parents = new Set(folders.map((folder) => join(folder, '..')))
  return [...parents].flatMap((parent) =>
    unlessUnreadable(() => readdirSync(parent).sort()).flatMap((name) => {
      const folder = join(parent, name)
      return unlessUnreadable(() =>
        hasOpenRecord(folder) ? learnResolutions(readFolder(folder).files, folder) : [],
      )
    }),
  )
}

/** A folder that cannot be read teaches nothing. If it is to be upgraded too, that says what is wrong with it. */
function unlessUnreadable<T>(read: () => T[]): T[] {
  try {
    return read()
  } catch (error) {
    if (error instanceof InputError || (error as NodeJS.ErrnoException).syscall) return []
    throw error
  }
}

function remove(directory: string, file: string): void {
  rmSync(join(directory, file))
  for (
    let inner = dirname(file);
    inner !== '.' && !readdirSync(join(directory, inner)).length;
    inner = dirname(inner)
  )
    rmdirSync(join(directory, inner))
}

export async function saveUpgrade(
  directory: string,
  { files, bytes }: FolderOnDisk,
  { folder, forks }: UpgradeResult,
): Promise<void> {
  const formerly = new Map(forks.map(({ file, renamedFrom = file }) => [file, renamedFrom]))
  // Records go last. If the run stops before them, the next finds the changes already merged, and loses nothing.
  const changed = Object.keys(folder)
    .filter((file) => folder[file] !== files[file])
    .sort((a, b) => Number(isRecordFile(a)) - Number(isRecordFile(b)))
  const writes = changed.map((file): [string, string | Uint8Array] => {
    const old = formerly.get(file) ?? file
    const [path, model] = [join(directory, file), bytes.get(old)]
    // The file system may match names that differ in case.
    if (old !== file && existsSync(path))
      throw new InputError(
        `${old} has to move to ${file}, which exists.\nRename one of them, and run it again.`,
      )
    if (isBinaryFile(file)) return [path, fileBytes(folder[file]!, file)]
    return [path, model ? encodeLike(model, folder[file]!) : folder[file]!]
  })
  await writeFiles(writes, () => {
    for (const old of changed.map((file) => formerly.get(file) ?? file))
      if (bytes.has(old) && !readFileSync(join(directory, old)).equals(bytes.get(old)!))
        throw new InputError(`${old} was saved during the upgrade.\nRun it again.`)
  })
  for (const file of Object.keys(files)) if (!Object.hasOwn(folder, file)) remove(directory, file)
}
