import { existsSync, readdirSync, readFileSync, realpathSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { isInside } from '../common/is-inside.js'
import { decodeFile, InputError, isFolderFile, type Diagnostic } from '../compiler.js'
import { diagnosticOf, errorAt, START } from '../compiler/diagnostics.js'
import { sizeFault, totalFault } from '../compiler/read/folder.js'
import { DEFAULT_FOLDER } from './command.js'

export interface FolderOnDisk {
  files: Record<string, string>
  /** Each file as it was read. */
  bytes: Map<string, Buffer>
  /** The files that could not be read. With any, `files` is not the whole folder. */
  diagnostics: Diagnostic[]
  /** The directories that were searched. */
  directories: string[]
}

const MEDIA = /\.(?:mp[34]|webm|ogg|wav|mov|wasm|pdf|zip)$/i

export const isDirectory = (path: string): boolean => existsSync(path) && statSync(path).isDirectory()

export function requireDirectory(directory: string): void {
  if (!isDirectory(directory))
    throw new InputError(`There is no folder ${directory}.\nCheck the path, or start one with \`eject\`.`)
}

export function readFolder(directory: string): FolderOnDisk {
  requireDirectory(directory)
  const root = realpathSync(directory)
  const folder: FolderOnDisk = {
    files: Object.create(null),
    bytes: new Map(),
    diagnostics: [],
    directories: [],
  }
  const refuse = (code: string, path: string, message: string): unknown =>
    folder.diagnostics.push(errorAt(code, path, START, message))
  let [files, size] = [0, 0]

  const readEntry = (path: string, parents: string[]): unknown => {
    const real = realpathSync(join(root, path))
    if (!isInside(root, real))
      return refuse('path', path, 'This link leaves the folder.\nPut a copy of its target here.')
    const stats = statSync(real)
    if (stats.isDirectory()) {
      if (parents.includes(real))
        return refuse('path', path, 'This link leads back to its own folder.\nRemove it.')
      return readDirectory(`${path}/`, [...parents, real])
    }
    if (!isFolderFile(path)) return undefined
    if (!stats.isFile()) return refuse('path', path, 'This is not an ordinary file.\nRemove it.')
    if (MEDIA.test(path))
      return refuse(
        'unsupported',
        path,
        'A script carries only code, styles, images and fonts.\nHost this file, and use its URL.',
      )
    const fault = sizeFault(path, stats.size) ?? totalFault(++files, (size += stats.size))
    if (fault) return folder.diagnostics.push(fault)
    folder.bytes.set(path, readFileSync(real))
    return (folder.files[path] = decodeFile(folder.bytes.get(path)!, path))
  }

  const readDirectory = (prefix: string, parents: string[]): void => {
    folder.directories.push(join(root, prefix))
    for (const entry of readdirSync(join(root, prefix), { withFileTypes: true })) {
      const path = prefix + entry.name
      const mayBeDirectory = entry.isDirectory() || (entry.isSymbolicLink() && isDirectory(join(root, path)))
      if (totalFault(files, size)) return
      if (!isFolderFile(mayBeDirectory ? `${path}/file.json` : path)) continue
      try {
        readEntry(path, parents)
      } catch (error) {
        const { code } = error as NodeJS.ErrnoException
        if (code) refuse('unreadable', path, `This cannot be read (${code}).\nMend it or remove it.`)
        else folder.diagnostics.push(diagnosticOf(error))
      }
    }
  }

  readDirectory('', [root])
  return folder
}

/** For commands that must see the whole folder. */
export function readWholeFolder(directory: string): FolderOnDisk {
  const folder = readFolder(directory)
  const [fault] = folder.diagnostics
  if (fault) throw new InputError({ ...fault, file: join(directory, fault.file) })
  return folder
}

/** The folders that arguments and `--each` name. */
export function chooseFolders(
  named: string[],
  each: string | undefined,
  fallback = [DEFAULT_FOLDER],
): string[] {
  let inside: string[] = []
  if (each !== undefined) {
    requireDirectory(each)
    inside = readdirSync(each)
      .filter((name) => isFolderFile(`${name}/file.js`))
      .map((name) => join(each, name))
      .filter(isDirectory)
      .sort()
    if (!inside.length)
      throw new InputError(`${each} holds no folders.\nName it without --each if it is one itself.`)
  }
  const folders = named.length || inside.length ? [...new Set([...named, ...inside])] : fallback
  folders.forEach(requireDirectory)
  return folders
}
