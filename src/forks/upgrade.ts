import { normalizeText } from '../compiler/read/decode-text.js'
import { InputError } from '../compiler/diagnostics.js'
import { isFolderFile, isRecordFile, validateFolder } from '../compiler/read/folder.js'
import { hasChanged, readRecord, recordFiles, writeRecord, type Fork } from '../compiler/read/fork-records.js'
import { findConflict } from '../compiler/read/find-conflict.js'
import { mergeText } from './merge-text.js'
import { SCRIPT_EXTENSION, toLogicalPath } from '../ids/logical-path.js'
import { extensionOf, toAppPath } from '../compiler/paths.js'
import { releaseOf, type AppModule } from '../compiler/release.js'
import type { Manifest } from '../manifest/format.js'
import type { Folder } from '../compiler/types.js'
import type { ForkUpgrade, UpgradeResult } from './types.js'

const inStyleOf = (model: string, text: string): string =>
  (model.startsWith('\uFEFF') ? '\uFEFF' : '') +
  (model.includes('\r\n') ? text.replaceAll('\n', '\r\n') : text)

/** A fork follows its original from `.js` to `.tsx`, or the merged-in types would not compile. */
function nextName(file: string, fork: Fork, module: AppModule): string {
  const follows = extensionOf(file) === extensionOf(fork.file) && SCRIPT_EXTENSION.test(module.file ?? '')
  return follows ? file.replace(SCRIPT_EXTENSION, extensionOf(module.file!)) : file
}

/** Merges each original's changes into its fork. Throws an `InputError` for a bad path or a damaged record. */
export function upgrade(folder: Folder, { manifest }: { manifest: Manifest }): UpgradeResult {
  const [fault] = validateFolder(folder)
  if (fault) throw new InputError(fault)
  const release = releaseOf(manifest)
  const files = new Map(
    Object.keys(folder)
      .filter((file) => isFolderFile(file) && !isRecordFile(file))
      .map((file) => [release.overriddenBy(file)?.path ?? toLogicalPath(toAppPath(file)), file]),
  )
  const next = { ...folder }

  const forks = recordFiles(folder).flatMap((record): ForkUpgrade | [] => {
    const fork = readRecord(record, folder[record]!)
    const module = release.find(fork.module)
    const file = files.get(module?.path ?? fork.module)
    if (!file) return []
    const text = folder[file]!
    const plan: ForkUpgrade = { file, module: fork.module, outcome: 'current', conflicts: [] }
    const skip = (reason: string): ForkUpgrade => ({ ...plan, outcome: 'skipped', reason })

    if (!module?.exposed)
      return skip(
        `Release ${manifest.release} does not expose "${fork.module}". If it moved, add a \`mapping\`.`,
      )
    if (findConflict(text) >= 0)
      return skip('It still has conflict markers. Resolve them, then upgrade again.')
    if (fork.kind === 'wrapper' || !hasChanged(fork, module)) return plan
    if (module.source === undefined)
      return skip("The manifest holds no source. Build the release with the plugin's `sources` option.")

    const labels = { ours: 'override', theirs: `release ${manifest.release}` }
    const merged = mergeText(fork.source!, normalizeText(text), module.source, labels)
    const name = nextName(file, fork, module)
    if (name !== file && !Object.hasOwn(folder, name)) {
      delete next[file]
      Object.assign(plan, { file: name, renamedFrom: file })
    }
    next[plan.file] = inStyleOf(text, merged.text)
    next[record] = writeRecord(module, 'fork', release)
    return { ...plan, outcome: merged.conflicts.length ? 'conflict' : 'merged', conflicts: merged.conflicts }
  })
  return { folder: next, forks }
}
