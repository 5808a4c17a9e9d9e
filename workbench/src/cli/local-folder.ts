/** An override folder on disk. */
import { mkdir, readFile, readdir, rename, rm, stat, writeFile } from 'node:fs/promises'
import { basename, dirname, join } from 'node:path'
import { decodeFile, fileBytes, isFolderFile, validateFolder } from 'unplugin-overrides/compiler'
import type { Files } from '../api-types.js'
import { LIMITS, megabytes } from '../server/limits.js'
import { Failure } from './terminal.js'

export interface LocalFolder {
  files: Files
  /** Each path in `files` to its spelling on disk, where macOS may have decomposed the accents. */
  onDisk: Map<string, string>
}

export async function readFolder(root: string): Promise<LocalFolder> {
  if (!(await stat(root).catch(() => undefined))?.isDirectory())
    throw new Failure(`There is no folder ${root}.`)
  const texts = new Map<string, string>()
  const onDisk = new Map<string, string>()
  let total = 0

  async function visit(prefix: string): Promise<void> {
    for (const entry of await readdir(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name
      const file = join(root, path)
      const target = entry.isSymbolicLink() ? await stat(file).catch(() => entry) : entry
      if (!isFolderFile(target.isDirectory() ? `${path}/any.json` : path)) continue
      // `pull` would write through it, or replace it.
      if (entry.isSymbolicLink()) throw new Failure(`${file} is a link. Put a copy in its place.`)
      if (entry.isDirectory()) await visit(`${path}/`)
      if (!entry.isFile()) continue

      const { size } = await stat(file)
      if (size > LIMITS.fileBytes)
        throw new Failure(`${file} is over the limit of ${megabytes(LIMITS.fileBytes)}.`)
      if ((total += size) > LIMITS.folderBytes || texts.size === LIMITS.folderFiles) {
        const limit = `${LIMITS.folderFiles} files and ${megabytes(LIMITS.folderBytes)}`
        throw new Failure(`${root} is over the limit of ${limit}. Keep only overrides in it.`)
      }
      texts.set(path.normalize('NFC'), decodeFile(await readFile(file), file))
      onDisk.set(path.normalize('NFC'), path)
    }
  }
  await visit('')
  return { files: Object.fromEntries(texts), onDisk }
}

export async function writeWhole(file: string, content: string | Uint8Array): Promise<void> {
  await mkdir(dirname(file), { recursive: true })
  const partial = join(dirname(file), `.${basename(file).slice(0, 50)}.${process.pid}.partial`)
  try {
    await writeFile(partial, content)
    await rename(partial, file)
  } finally {
    await rm(partial, { force: true })
  }
}

/** Touches only the files that differ, and gives their paths. */
export async function updateFolder(
  root: string,
  { files, onDisk }: LocalFolder,
  next: Files,
): Promise<string[]> {
  const stray = validateFolder(next)[0]?.file ?? Object.keys(next).find((path) => !isFolderFile(path))
  if (stray !== undefined)
    throw new Failure(`${stray} cannot go into an override folder. Nothing was written.`)

  const removed = Object.keys(files).filter((path) => !Object.hasOwn(next, path))
  const written = Object.keys(next).filter((path) => next[path] !== files[path])
  // Removals come first: where case is ignored, a file's old name and its new one can be the same file.
  for (const path of removed) await rm(join(root, onDisk.get(path)!))
  for (const path of written)
    await writeWhole(join(root, onDisk.get(path) ?? path), fileBytes(next[path]!, path))
  return [...removed, ...written].sort()
}
