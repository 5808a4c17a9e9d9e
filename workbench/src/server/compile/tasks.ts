/** What runs in the worker threads. It reads and rewrites tenants' code, and never runs it. */
import { FILE_HEADERS_ONLY, createTwoFilesPatch } from 'diff'
import { LRUCache } from 'lru-cache'
import * as compiler from 'unplugin-overrides/compiler'
import type { Check, Files, Manifest, Problem } from '../../api-types.js'
import { conflictedFiles } from '../../conflict-markers.js'
import { brokenCheck } from './broken-check.js'

/** The JSON is in shared memory, so that handing it to each task costs nothing. */
export interface SharedManifest {
  hash: string
  json: Uint8Array
}

const manifests = new LRUCache<string, Manifest, Uint8Array>({
  max: 16,
  memoMethod: (_hash, _stale, { context }) => compiler.parseManifest(Buffer.from(context).toString()),
})
const open = ({ hash, json }: SharedManifest) => manifests.memo(hash, { context: json })

/** Enough to act on, and a bound on what a report stores for one tenant. */
const MAX_PROBLEMS = 100

const errorsOf = (diagnostics: compiler.Diagnostic[]): Problem[] =>
  diagnostics
    .filter(({ severity }) => severity === 'error')
    .slice(0, MAX_PROBLEMS)
    .map(({ file, line, column, message }) => ({ file, line, column, message }))

export interface BuildInput {
  files: Files
  manifest: SharedManifest
  previous: SharedManifest | undefined
}

export async function build({ files, ...input }: BuildInput): Promise<{ check: Check; script?: string }> {
  const manifest = open(input.manifest)
  const found = await compiler.check(files, { manifest, previous: input.previous && open(input.previous) })
  const check: Check = {
    release: manifest.release,
    status: found.status,
    modules: found.files.map(({ file, module = null, status, reasons }) => ({
      file,
      module,
      status,
      reasons: reasons.slice(0, MAX_PROBLEMS),
    })),
    problems: errorsOf(found.diagnostics),
  }
  if (check.status === 'broken') {
    // An override can compile, and yet replace nothing that the release has.
    const broken = check.modules.filter(({ status }) => status === 'broken')
    if (!check.problems.length)
      check.problems = broken.map(({ file, reasons }) => ({ file, message: reasons.join(' ') }))
    return { check }
  }

  // Markers inside a comment or a template literal would compile.
  const unresolved = conflictedFiles(files).map((file) => ({ file, message: 'Resolve the merge conflict.' }))
  if (unresolved.length) return { check: brokenCheck(manifest.release, unresolved) }

  // A public source map would publish the sources.
  const result = await compiler.compile(files, { manifest, sourceMap: false })
  if (!result.ok) return { check: brokenCheck(manifest.release, errorsOf(result.diagnostics)) }
  return result.modules.length || result.styles.length ? { check, script: result.script } : { check }
}

export interface Upgraded {
  files: Files
  conflicts: Problem[]
  skipped: Problem[]
}

export async function upgrade(input: { files: Files; manifest: SharedManifest }): Promise<Upgraded> {
  let result: compiler.UpgradeResult
  try {
    result = compiler.upgrade(input.files, { manifest: open(input.manifest) })
  } catch (error) {
    // One tenant's damaged fork record must not stop the fleet.
    if (!(error instanceof compiler.InputError && error.diagnostic)) throw error
    return { files: input.files, conflicts: [], skipped: errorsOf([error.diagnostic]) }
  }
  const { folder, forks } = result
  const message = 'The release and the fork changed the same lines.'
  return {
    files: folder,
    conflicts: forks.flatMap(({ file, conflicts }) => conflicts.map((line) => ({ file, line, message }))),
    skipped: forks
      .filter(({ outcome }) => outcome === 'skipped')
      .map(({ file, reason = '' }) => ({ file, message: reason })),
  }
}

export async function diff({ before, after }: { before: Files; after: Files }) {
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))]
  // Fork records repeat the originals, and would bury the changes that people need to read.
  return [...new Set([...old.keys(), ...now.keys()])]
    .filter((file) => old.get(file) !== now.get(file) && !file.startsWith('.forks/'))
    .sort()
    .map((file) => {
      const patch = createTwoFilesPatch(
        old.has(file) ? `a/${file}` : '/dev/null',
        now.has(file) ? `b/${file}` : '/dev/null',
        old.get(file) ?? '',
        now.get(file) ?? '',
        undefined,
        undefined,
        { context: 3, timeout: 1000, headerOptions: FILE_HEADERS_ONLY },
      )
      return { file, patch: patch ?? `${file} changes in too many places to show.\n` }
    })
}
