/**
 * Tenants' sources are compiled in worker threads, with a limit on time and memory. Input that sends a
 * parser astray then costs one task, and never holds up the thread that serves scripts.
 */
import { LRUCache } from 'lru-cache'
import { Piscina } from 'piscina'
import type { Check, Files } from '../../api-types.js'
import type { BlobRow, Db, ReleaseRow } from '../database/tables.js'
import { createQueue } from '../queue.js'
import { loadBlob, toBlob } from '../store/blobs.js'
import { findRelease } from '../store/releases.js'
import type { Tree } from '../store/trees.js'
import { brokenCheck } from './broken-check.js'
import type * as tasks from './tasks.js'

const MB = 1024 * 1024
const WORKER_HEAP_MB = 1024

/** A release to compile against. One that is still being uploaded brings its manifest's text. */
export type Target = Pick<ReleaseRow, 'id' | 'manifest'> & { text?: string }

export interface Built {
  check: Check
  /** None where it is broken, or overrides nothing. */
  script: BlobRow | undefined
}

export interface Lane {
  build(tree: Tree, release: Target, writtenFor: string | null): Promise<Built>
  upgrade(tree: Tree, release: Target): Promise<tasks.Upgraded>
  diff(before: Files, after: Files): ReturnType<typeof tasks.diff>
}

/** Each lane has its own thread, so that editors do not wait behind a fleet job. */
export interface Compiler {
  requests: Lane
  jobs: Lane
  close(): Promise<void>
}

class TooCostly extends Error {}

type Tasks = typeof tasks

function createThread(seconds: number) {
  const pool = new Piscina({
    filename: new URL('worker.js', import.meta.url).href,
    minThreads: 0,
    maxThreads: 1,
    idleTimeout: 300_000,
    recordTiming: false,
    resourceLimits: { maxOldGenerationSizeMb: WORKER_HEAP_MB },
  })
  // Tasks wait here rather than in the pool, so that the limit counts only their own time.
  const inTurn = createQueue()

  const run = <Name extends keyof Tasks>(name: Name, input: Parameters<Tasks[Name]>[0]) =>
    inTurn(async (): Promise<Awaited<ReturnType<Tasks[Name]>>> => {
      const stop = new AbortController()
      const timer = setTimeout(() => stop.abort(), seconds * 1000)
      try {
        return await pool.run(input, { name, signal: stop.signal })
      } catch (error) {
        const remedy = 'Simplify deeply nested code, or remove large files.'
        if (stop.signal.aborted)
          throw new TooCostly(`The sources took over ${seconds} s to process. ${remedy}`)
        if ((error as NodeJS.ErrnoException).code === 'ERR_WORKER_OUT_OF_MEMORY')
          throw new TooCostly(`The sources took over ${WORKER_HEAP_MB} MB to process. ${remedy}`)
        throw error
      } finally {
        clearTimeout(timer)
      }
    })

  return { run, close: () => pool.destroy() }
}

async function toShared(db: Db, { manifest: hash, text }: Target): Promise<tasks.SharedManifest> {
  const bytes = Buffer.from(text ?? (await loadBlob(db, hash)))
  const json = new Uint8Array(new SharedArrayBuffer(bytes.length))
  json.set(bytes)
  return { hash, json }
}

export function createCompiler(db: Db, timeoutSeconds: number): Compiler {
  // `fetch` makes callers that ask for one key together share one answer.
  const manifests = new LRUCache<string, tasks.SharedManifest, Target>({
    maxSize: 256 * MB,
    sizeCalculation: ({ json }) => json.length,
    ignoreFetchAbort: true,
    fetchMethod: (_hash, _stale, { context }) => toShared(db, context),
  })
  const share = (release: Target) => manifests.forceFetch(release.manifest, { context: release })
  // A release's manifests differ only in what overrides cannot depend on, so any of them will do.
  const earlier = new LRUCache<string, Target>({
    max: 1000,
    ignoreFetchAbort: true,
    fetchMethod: (id) => findRelease(db, id),
  })

  function laneOn({ run }: ReturnType<typeof createThread>): Lane {
    // Many tenants have the same folder, and an editor asks about one draft again and again.
    const results = new LRUCache<string, Built, { release: Target; input: tasks.BuildInput }>({
      maxSize: 16 * MB,
      sizeCalculation: ({ check, script }) => 500 + JSON.stringify(check).length + (script?.text.length ?? 0),
      ignoreFetchAbort: true,
      async fetchMethod(_key, _stale, { context: { release, input }, options }) {
        try {
          const { check, script } = await run('build', input)
          return { check, script: script === undefined ? undefined : toBlob(script) }
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          // It is kept so that asking again does not hold the thread again, but not for long, as the
          // machine may only have been busy.
          options.ttl = 60_000
          return { check: brokenCheck(release.id, [{ message: error.message }]), script: undefined }
        }
      },
    })

    return {
      async build({ hash, files }, release, writtenFor) {
        const previous = writtenFor && writtenFor !== release.id ? await earlier.fetch(writtenFor) : undefined
        const input = { files, manifest: await share(release), previous: previous && (await share(previous)) }
        return results.forceFetch(`${hash} ${release.manifest} ${previous?.id}`, {
          context: { release, input },
        })
      },
      async upgrade({ files }, release) {
        try {
          return await run('upgrade', { files, manifest: await share(release) })
        } catch (error) {
          if (!(error instanceof TooCostly)) throw error
          return { files, conflicts: [], skipped: [{ message: error.message }] }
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
    async close() {
      await Promise.all([requests.close(), jobs.close()])
    },
  }
}
