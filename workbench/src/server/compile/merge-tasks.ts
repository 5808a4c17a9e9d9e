/** The merges that run in the worker threads. */
import * as compiler from 'unplugin-overrides/compiler'
import type { Files, Problem, UpgradeAnswers } from '../../api-types.js'
import { answerTo } from '../../upgrade-answers.js'
import { type SharedManifest, openManifest } from './shared-manifest.js'

export interface KnownResolution extends compiler.Resolution {
  tenant: string
  /** Someone who may publish for every tenant has written it, or has vouched for it. */
  isTrusted: boolean
}

export interface UpgradeInput extends Pick<UpgradeAnswers, 'moves' | 'accept'> {
  files: Files
  manifest: SharedManifest
  previous: SharedManifest | undefined
  resolutions: KnownResolution[]
}

export interface Upgraded {
  files: Files
  conflicts: Problem[]
  skipped: Problem[]
  notes: Problem[]
}

/** The lines on either side of the conflicts that are left. */
function linesInConflict({ folder, forks }: compiler.UpgradeResult): Set<string> {
  const conflicts = forks.flatMap(({ file }) => compiler.conflictsIn(folder[file]!))
  return new Set(
    conflicts.flatMap(({ ours, theirs }) => [...ours.lines, ...theirs.lines].map((line) => line.trim())),
  )
}

/**
 * One tenant's people must not get their code into another's, or past a review. So their resolution is used only
 * where it brings no line that this conflict does not have already. Otherwise the job asks.
 */
function upgradeAndResolve({ files, resolutions, ...input }: UpgradeInput) {
  const { moves, accept } = input
  const [manifest, previous] = [openManifest(input.manifest), input.previous && openManifest(input.previous)]
  const upgradeWith = (known: KnownResolution[]) =>
    compiler.upgrade(files, { manifest, previous, moves, accept, resolutions: known })
  const plain = upgradeWith([])
  if (!resolutions.length) return { ...plain, questions: [] }

  const own = linesInConflict(plain)
  const usable = resolutions.filter(
    ({ isTrusted, lines }) => isTrusted || lines.every((line) => !line.trim() || own.has(line.trim())),
  )
  const result = upgradeWith(usable)
  const withheld = resolutions.filter((resolution) => !usable.includes(resolution))
  const ifTrusted = withheld.length && linesInConflict(result).size ? upgradeWith(withheld).forks : []
  const questions = ifTrusted.flatMap(({ file, resolvedFrom = [] }) =>
    resolvedFrom.map((from): Problem => {
      const { tenant } = withheld.find((resolution) => resolution.from === from)!
      const message = `This conflict was resolved in ${from}, with lines of its own. To use those here, run \`upgrade --trust ${tenant}\`.`
      return { file, message, answer: { trust: [tenant] } }
    }),
  )
  return { ...result, questions }
}

export async function upgrade(input: UpgradeInput): Promise<Upgraded> {
  let result: ReturnType<typeof upgradeAndResolve>
  try {
    result = upgradeAndResolve(input)
  } catch (error) {
    // One tenant's damaged fork record must not stop the fleet.
    if (!(error instanceof compiler.InputError && error.diagnostic)) throw error
    const { file, line, column, message } = error.diagnostic
    return { files: input.files, conflicts: [], skipped: [{ file, line, column, message }], notes: [] }
  }
  const { folder, forks, questions } = result
  const problemsOf = (wanted: compiler.ForkUpgrade['outcome']) =>
    forks
      .filter(({ outcome }) => outcome === wanted)
      .flatMap((fork): Problem[] => {
        const { file, conflicts, reason: message = '' } = fork
        if (conflicts.length) return conflicts.map((line) => ({ file, line, message }))
        return [{ file, message, answer: answerTo(fork, folder, openManifest(input.manifest)) }]
      })
  const notes = forks.flatMap(({ file, renamedFrom, resolvedFrom = [] }) => [
    ...(renamedFrom ? [{ file, message: `It follows its original here, from ${renamedFrom}.` }] : []),
    ...resolvedFrom.map((from) => ({ file, message: `A conflict is resolved as it was in ${from}.` })),
  ])
  return {
    files: folder,
    conflicts: problemsOf('conflict'),
    skipped: [...problemsOf('skipped'), ...questions],
    notes,
  }
}

/** How the conflicts that a merge left in a folder have been resolved. */
export async function learn({ files }: { files: Files }): Promise<compiler.Resolution[]> {
  try {
    return compiler.learnResolutions(files, '')
  } catch (error) {
    // A draft may be saved with a damaged record, which its check reports.
    if (error instanceof compiler.InputError) return []
    throw error
  }
}
