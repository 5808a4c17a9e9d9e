/** What the tree lists: everything that can be overridden, and every other file of the folder. */
import {
  type FileStatus,
  type Folder,
  type Status,
  isBinaryFile,
  isFolderFile,
  overriddenModule,
} from 'unplugin-overrides/compiler'
import { withOriginals } from '../../fork-originals.js'
import { toFolderPath } from '../../types/format.js'
import { type FileChange, changedFiles, isRecord, textOf } from '../diff/changed-files.js'
import type { LoadedRelease } from './release.js'

export interface Entry {
  /** Its place in the tree, which stays the same when it is overridden. */
  path: string
  /** An `asset` is an image or a font that can be replaced. `extra` is a file of the folder that stands for nothing in the release. */
  kind: 'module' | 'style' | 'asset' | 'extra'
  /** The logical path of an exposed module. */
  module?: string
  /** The release's text, where it was uploaded. */
  original?: string
  /** Its path in the folder, if it is there. */
  file?: string
  status?: Status
  reasons?: string[]
}

/** The exposed modules, and the stylesheets that a folder can add to. */
function releaseEntries({ manifest, types }: Pick<LoadedRelease, 'manifest' | 'types'>): Entry[] {
  const listed = Object.entries(manifest.modules).flatMap(
    ([module, { exposed, importable, replaceable, file, source }]): Entry | [] => {
      const path = toFolderPath(file ?? module)
      if (/[?!|]/.test(module)) return []
      if (replaceable && !exposed)
        return { path, kind: 'asset', original: isBinaryFile(path) ? undefined : source }
      if (!path.endsWith('.css')) return exposed ? { path, kind: 'module', module, original: source } : []
      // The class names of any other CSS module are out of reach.
      if (path.endsWith('.module.css') && !importable) return []
      return { path, kind: 'style', original: source ?? textOf(types, path) }
    },
  )
  const extracted = Object.keys(types).filter(
    (path) =>
      /(?<!\.module)\.css$/.test(path) && isFolderFile(path) && !listed.some((entry) => entry.path === path),
  )
  return [...listed, ...extracted.map((path): Entry => ({ path, kind: 'style', original: types[path] }))]
}

export function listEntries(
  release: Pick<LoadedRelease, 'manifest' | 'types'>,
  folder: Folder,
  statuses: FileStatus[],
): Entry[] {
  const entries = new Map(releaseEntries(release).map((entry) => [entry.module ?? entry.path, entry]))
  for (const file of Object.keys(folder).filter((path) => !isRecord(path))) {
    const twin = entries.get(overriddenModule(file, release.manifest) ?? file) ?? entries.get(file)
    const { status = 'fine', reasons = [] } = statuses.find((checked) => checked.file === file) ?? {}
    if (twin && !twin.file) Object.assign(twin, { file, status, reasons })
    else entries.set(`extra ${file}`, { path: file, kind: 'extra', file, status, reasons })
  }
  return [...entries.values()]
}

/** The release's text for each file of a folder, where it has one: the other side of "against the original". */
export function originalsOf(release: Pick<LoadedRelease, 'manifest' | 'types'>, folder: Folder): Folder {
  return Object.fromEntries(
    listEntries(release, folder, []).flatMap(({ file, original }) =>
      file && original !== undefined ? [[file, original]] : [],
    ),
  )
}

/**
 * The changes as visitors would know them: a fork that comes or goes is set against its original.
 *
 * @param source Whose word to take for the original. A fork's record knows the one that it was copied from. But a
 * tenant writes that too, and could hide a change from a reviewer by putting it in both.
 */
export function changesToShow(
  release: Pick<LoadedRelease, 'manifest' | 'types'>,
  before: Folder,
  after: Folder,
  source: 'records' | 'release',
): FileChange[] {
  const [old, now] = withOriginals(before, after)
  const released = originalsOf(release, { ...before, ...after })

  function originalOf(file: string, text: string, recorded: string | undefined): string | undefined {
    const original = textOf(released, file)
    if (recorded !== undefined) return source === 'records' ? recorded : original
    // A forked stylesheet has no record. One that only adds rules has few of the original's lines, and is all new.
    const lines = file.endsWith('.css') ? (original?.split('\n').filter((line) => /\w/.test(line)) ?? []) : []
    return lines.filter((line) => text.includes(line)).length > lines.length / 2 ? original : undefined
  }

  return changedFiles(before, after).map((change): FileChange => {
    if (change.before !== undefined && change.after !== undefined) return change
    const side = change.before === undefined ? 'before' : 'after'
    const recorded = textOf(side === 'before' ? old : now, change.file)
    const original = originalOf(change.file, (change.before ?? change.after)!, recorded)
    return original === undefined ? change : { ...change, [side]: original, original: side }
  })
}
