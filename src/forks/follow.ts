/** Works out which of a folder's files have to move, because what they stand for has moved. */
import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import { InputError } from '../compiler/diagnostics.js'
import { extensionOf, toAppPath, toFolderPath } from '../compiler/paths.js'
import { isFolderFile, isRecordFile } from '../compiler/read/folder.js'
import { readRecord, recordFiles, type Fork } from '../compiler/read/fork-records.js'
import type { AppModule, Release } from '../compiler/release.js'
import type { Folder } from '../compiler/types.js'
import { adviceOnMove } from './advice.js'
import { guessMove, movesBetween, placeOf, type Move } from './find-moves.js'

/** One file of a folder, and what is to become of it. */
export interface Entry {
  file: string
  /** The logical path that it has stood for. */
  path: string
  record?: { file: string; fork: Fork }
  /** What it stood for in the previous release, and stands for in the new one. A helper has neither. */
  old?: AppModule
  module?: AppModule
  /** Its path in the upgraded folder. */
  to: string
  /** Why it has to be left as it is. */
  obstacle?: string
  /** Where it may belong, if a person has to say. */
  candidate?: string
}

/** The moves between two releases, with those that a person has confirmed in place of what was found. */
export function movesFor(
  release: Release,
  before: Release | undefined,
  confirmed: Record<string, string>,
): Map<string, Move> {
  const found = before ? movesBetween(before, release) : new Map<string, Move>()
  const stated = Object.entries(confirmed).map(([from, path]): [string, Move] => {
    const to = release.find(path)
    if (!to?.importable)
      throw new InputError(
        `Release ${release.manifest.release} has no module "${path}" to move overrides to.\nRun \`unplugin-overrides list\` to see its modules.`,
      )
    return [toLogicalPath(from), { to }]
  })
  return stated.length ? new Map([...found, ...stated]) : found
}

/** A fork follows its original from `.js` to `.tsx`, or the merged-in types would not compile. Others keep their own. */
function nameFor({ file, record, module }: Entry, hasMoved: boolean): string {
  const original = module!.file ?? module!.path
  const follows = record?.fork.kind === 'fork' && extensionOf(file) === extensionOf(record.fork.file)
  const extension = SCRIPT_EXTENSION.exec(follows && SCRIPT_EXTENSION.test(original) ? original : file)?.[0]
  if (!hasMoved) return extension ? file.replace(SCRIPT_EXTENSION, extension) : file
  return toFolderPath(original.replace(SCRIPT_EXTENSION, '') + (extension ?? ''))
}

function whyGone({ path, record }: Entry, release: Release, before: Release | undefined): string {
  const guess = !before && record && guessMove({ ...record.fork, path }, release)
  const cause = `Release ${release.manifest.release} does not expose "${path}".`
  if (guess) return `${cause} ${adviceOnMove(path, { to: guess })}`
  return `${cause}\nIf it moved, run \`upgrade --move ${path}=<its new path>\`, or add a \`mapping\`. If not, delete the override.`
}

export function planEntries(
  folder: Folder,
  release: Release,
  before: Release | undefined,
  moves: Map<string, Move>,
): Entry[] {
  const pathOf = (path: string): string => release.find(path)?.path ?? toLogicalPath(path)
  const records = new Map(
    recordFiles(folder).map((file) => {
      const fork = readRecord(file, folder[file]!)
      return [pathOf(fork.module), { file, fork }]
    }),
  )
  const files = Object.keys(folder)
    .filter((file) => isFolderFile(file) && !isRecordFile(file))
    .sort()
  const taken = new Map(files.map((file) => [pathOf(toAppPath(file)), file]))

  return files.map((file) => {
    const place = toAppPath(file)
    const [old, record] = [before?.find(place), records.get(pathOf(place))]
    const path = record?.fork.module ?? old?.path ?? pathOf(place)
    const entry: Entry = { file, path, record, old, module: release.find(place), to: file }
    const move = moves.get(path)
    // An override that is already on this release was moved, or was written, with the move in view.
    const isSettled = entry.module && record?.fork.release === release.manifest.release
    if (move?.doubt && !isSettled) {
      const obstacle = `"${path}" is not where it was. ${adviceOnMove(path, move)}`
      return { ...entry, obstacle, candidate: placeOf(move.to) }
    }

    const hasMoved = !!move && move.to !== entry.module && !isSettled
    if (hasMoved) {
      const rival = taken.get(move.to.path)
      if (rival)
        return {
          ...entry,
          obstacle: `"${path}" has moved to "${move.to.path}", and ${rival} is there already.\nPut the changes of both in that file, and delete this one.`,
        }
      taken.set(move.to.path, file)
      entry.module = move.to
    }
    if ((record || old?.exposed) && !entry.module?.exposed)
      return { ...entry, obstacle: whyGone(entry, release, before) }
    const to = hasMoved || record ? nameFor(entry, hasMoved) : file
    return { ...entry, to: Object.hasOwn(folder, to) ? file : to }
  })
}
