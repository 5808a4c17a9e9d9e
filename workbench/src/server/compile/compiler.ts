/** Compiles tenants' sources: through the project's toolchain, where there is one, and then in a thread. */
import { LRUCache } from 'lru-cache'
import type { Manifest, MappedScript, Prepared, Resolution, Toolchain } from 'unplugin-overrides/compiler'
import type { Check, Files, TrialResult } from '../../api-types.js'
import type { Db, ReleaseRow } from '../database/tables.js'
import { createQueue } from '../queue.js'
import { withRevision } from '../scripts/wrappers.js'
import { loadBlob, toBlob } from '../store/blobs.js'
import { findManifest } from '../store/releases.js'
import type { CompiledScript } from '../store/scripts.js'
import type { Tree } from '../store/trees.js'
import { brokenCheck } from './broken-check.js'
import type { UpgradeInput, Upgraded } from './merge-tasks.js'
import { type SharedManifest, openManifest, shareManifest } from './shared-manifest.js'
import type * as tasks from './tasks.js'
import { TooCostly, createThread } from './thread.js'

const MB = 1024 * 1024
/** A checkout can be updated under a running server, so what it gave is not kept for long. */
const PROJECT_RESULT_MS = 5000

/** A release to compile against. One that is still being uploaded brings its manifest's text. */
export type Target = Pick<ReleaseRow, 'id' | 'manifest'> & { text?: string }

export interface Built {
  check: Check
  /** None where it is broken, or overrides nothing. */
  script: CompiledScript | undefined
}

export interface Lane {
  build(tree: Tree, release: Target, writtenFor: string | null, revision: number): Promise<Built>
  /** With a source map and every diagnostic, with its loops guarded, and not kept. */
  trial(files: Files, release: Target): Promise<TrialResult>
  /** The same for a stored tree, kept and with no guards. Its images and fonts are inside the script. */
  standalone(tree: Tree, release: Target): Promise<Pick<TrialResult, 'script' | 'map'>>
  /** The script that `build` gives, with its source map. */
  mapped(tree: Tree, release: Target, minified: boolean): Promise<MappedScript | undefined>
  upgrade(
    tree: Tree,
    release: Target,
    previous: Target | undefined,
    known: Pick<UpgradeInput, 'moves' | 'accept' | 'resolutions'>,
  ): Promise<Upgraded>
  learn(tree: Tree): Promise<Resolution[]>
  diff(before: Files, after: Files): ReturnType<typeof tasks.diff>
}

/** Each lane has its own thread, so that editors do not wait behind a fleet job. */
export interface Compiler {
  requests: Lane
  jobs: Lane
  usesProject: boolean
  manifestOf(release: Target): Promise<Manifest>
  close(): Promise<void>
}

/**
 * The toolchain's process is timed by the clock, and the system may end it. So where it fails on the folder as a
 * whole, that counts only if a new process does the same.
 */
async function prepare(toolchain: Toolchain, files: Files, manifest: Manifest): Promise<Prepared> {
  const prepared = await toolchain.prepare(files, manifest)
  const isCutShort = prepared.diagnostics.some(({ severity, file }) => severity === 'error' && file === '.')
  return isCutShort ? toolchain.prepare(files, manifest) : prepared
}

export function createCompiler(db: Db, timeoutSeconds: number, toolchain: Toolchain | undefined): Compiler {
  // `fetch` makes callers that ask for one key together share one answer.
  const manifests = new LRUCache<string, SharedManifest, Target>({
    maxSize: 256 * MB,
    sizeCalculation: ({ json }) => json.length,
    ignoreFetchAbort: true,
    fetchMethod: async (hash, _stale, { context }) =>
      shareManifest(hash, context.text ?? (await loadBlob(db, hash))),
  })
  const share = (release: Target) => manifests.forceFetch(release.manifest, { context: release })
  // A release's manifests differ only in what overrides cannot depend on, so any of them will do.
  const earlier = new LRUCache<string, Target>({
    max: 1000,
    // A release that is pruned and uploaded again has another manifest.
    ttl: 60_000,
    ignoreFetchAbort: true,
    fetchMethod: (id) => findManifest(db, id),
  })

  function laneOn({ run }: ReturnType<typeof createThread>): Lane {
    // The lanes share one toolchain. With one folder from each at a time, an editor waits for one tenant of a job.
    const inTurn = createQueue()
    async function sourcesOf(files: Files, release: Target): Promise<tasks.Sources> {
      const manifest = await share(release)
      const prepared = toolchain && (await inTurn(() => prepare(toolchain, files, openManifest(manifest))))
      return { files, manifest, prepared }
    }

    // Many tenants have the same folder, and an editor asks about one draft again and again.
    const results = new LRUCache<
      string,
      tasks.BuildOutput,
      { files: Files; release: Target; previous?: Target }
    >({
      maxSize: 16 * MB,
      sizeCalculation: ({ check, script }) => 500 + JSON.stringify(check).length + (script?.text.length ?? 0),
      ttl: toolchain && PROJECT_RESULT_MS,
      ignoreFetchAbort: true,
      async fetchMethod(_key, _stale, { context: { files, release, previous }, options }) {
        try {
          const input = {
            ...(await sourcesOf(files, release)),
            previous: previous && (await share(previous)),
          }
          return await run('build', input)
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          // It is kept so that asking again does not hold the thread again, but not for long, as sources
          // that are near the limit may pass it the next time.
          options.ttl = 60_000
          return { check: brokenCheck(release.id, [{ message: error.message }]) }
        }
      },
    })

    async function trial(files: Files, release: Target, guardLoops = true): Promise<TrialResult> {
      try {
        return await run('trial', { ...(await sourcesOf(files, release)), guardLoops })
      } catch (error) {
        if (!(error instanceof TooCostly)) throw error
        const { message } = error
        const limit = { severity: 'error', code: 'limit', file: '.', line: 1, column: 1, message } as const
        return { script: null, map: null, diagnostics: [limit], files: [], styles: [] }
      }
    }
    const trials = new LRUCache<string, TrialResult, { files: Files; release: Target }>({
      maxSize: 32 * MB,
      sizeCalculation: (result) => JSON.stringify(result).length,
      ttl: 600_000,
      ignoreFetchAbort: true,
      fetchMethod: (_key, _stale, { context }) => trial(context.files, context.release, false),
    })
    const maps = new LRUCache<string, MappedScript, { files: Files; release: Target; minified: boolean }>({
      maxSize: 32 * MB,
      sizeCalculation: (result) => JSON.stringify(result).length,
      ttl: 600_000,
      ignoreFetchAbort: true,
      async fetchMethod(_key, _stale, { context: { files, release, minified } }) {
        try {
          return await run('mapped', { ...(await sourcesOf(files, release)), minified })
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          return undefined
        }
      },
    })

    return {
      async build({ hash, files, entries }, release, writtenFor, revision) {
        const previous = writtenFor && writtenFor !== release.id ? await earlier.fetch(writtenFor) : undefined
        const { check, script } = await results.forceFetch(`${hash} ${release.manifest} ${previous?.id}`, {
          context: { files, release, previous },
        })
        if (!script) return { check, script }
        const blobs = new Map(entries.map(([path, blob]) => [path.normalize('NFC'), blob]))
        const assets = script.assets.map(({ name, type, file }) => ({ name, type, blob: blobs.get(file)! }))
        return { check, script: { ...toBlob(withRevision(script.text, revision)), assets } }
      },
      trial,
      standalone: ({ hash, files }, release) =>
        trials.forceFetch(`${hash} ${release.manifest}`, { context: { files, release } }),
      mapped: ({ hash, files }, release, minified) =>
        maps.fetch(`${hash} ${release.manifest} ${minified}`, { context: { files, release, minified } }),
      async upgrade({ files }, release, previous, known) {
        try {
          return await run('upgrade', {
            ...known,
            files,
            manifest: await share(release),
            previous: previous && (await share(previous)),
          })
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          return { files, conflicts: [], skipped: [{ message: error.message }], notes: [] }
        }
      },
      async learn({ files }) {
        try {
          return await run('learn', { files })
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          return []
        }
      },
      diff: (before, after) => run('diff', { before, after }),
    }
  }

  const requests = createThread(timeoutSeconds)
  // What was published within the limit must not break on the next release because the machine was busy.
  const jobs = createThread(timeoutSeconds * 3)
  return {
    requests: laneOn(requests),
    jobs: laneOn(jobs),
    usesProject: toolchain !== undefined,
    manifestOf: async (release) => openManifest(await share(release)),
    async close() {
      await Promise.all([requests.close(), jobs.close()])
    },
  }
}
