/** The changes to a folder that are more than typing. Each throws an error that says what is in the way. */
import {
  type Folder,
  type Manifest,
  eject,
  isFolderFile,
  overriddenModule,
  upgrade,
  validateFolder,
} from 'unplugin-overrides/compiler'
import { toFolderPath } from '../../types/format.js'
import { isRecord } from '../diff/changed-files.js'
import type { Entry } from './entries.js'

const ADDED_RULES = "/* These rules apply after the app's own. */\n"

export function addOverride(folder: Folder, entry: Entry, manifest: Manifest, wrap: boolean): Folder {
  if (entry.module) return { ...folder, ...eject(entry.module, { manifest, folder, wrap }).files }
  return { ...folder, [entry.path]: wrap ? ADDED_RULES : (entry.original ?? ADDED_RULES) }
}

export function addFile(folder: Folder, file: string): Folder {
  if (Object.hasOwn(folder, file)) throw new Error(`${file} is already there.`)
  if (!/\.(?:[cm]?[jt]sx?|json|css|svg)$/.test(file) || !isFolderFile(file) || isRecord(file))
    throw new Error('Name a script, JSON, CSS or SVG file, such as src/theme.css.')
  const added = {
    ...folder,
    [file]: file.endsWith('.css') ? ADDED_RULES : file.endsWith('.json') ? '{}\n' : '',
  }
  const [fault] = validateFolder(added)
  if (fault) throw new Error(fault.message)
  return added
}

/** An override whose module has gone still has its record, under the logical path that it had. */
function recordOf(file: string, manifest: Manifest): string {
  const module = overriddenModule(file, manifest) ?? file.replace(/(?:\/index)?\.[cm]?[jt]sx?$/, '')
  return `.forks/${toFolderPath(module)}.json`
}

export function removeFile(folder: Folder, file: string, manifest: Manifest): Folder {
  const gone = [file, recordOf(file, manifest)]
  return Object.fromEntries(Object.entries(folder).filter(([path]) => !gone.includes(path)))
}

/** Merges the release's changes into one fork, and gives the lines of its conflicts. */
export function upgradeFork(
  folder: Folder,
  file: string,
  manifest: Manifest,
): { folder: Folder; conflicts: number[] } {
  const own = [file, recordOf(file, manifest)]
  const alone = Object.fromEntries(Object.entries(folder).filter(([path]) => own.includes(path)))
  const { folder: merged, forks } = upgrade(alone, { manifest })
  const [fork] = forks
  if (!fork)
    throw new Error('Nothing records which source this override came from. Compare it with the original.')
  if (fork.outcome === 'skipped') throw new Error(fork.reason)
  if (fork.outcome === 'current')
    throw new Error('There is nothing to merge. Edit the override to fit the release.')
  return { folder: { ...removeFile(folder, file, manifest), ...merged }, conflicts: fork.conflicts }
}
