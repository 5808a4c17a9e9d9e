/** One process that runs the app's toolchain, from the outside: starting it, limiting it and ending it. */
import { fork, type ChildProcess } from 'node:child_process'
import { mkdirSync, mkdtempSync, readFileSync, realpathSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { InputError } from '../../compiler/diagnostics.js'
import type { Folder, Prepared } from '../../compiler/types.js'
import type { Manifest } from '../../manifest/format.js'
import type { Answer, Job, Settings } from './messages.js'

const MAIN = fileURLToPath(new URL('project-process.js', DIST_URL))
const MEGABYTE = 1024 * 1024
const MEMORY_POLL_MS = 100
const START_SECONDS = 120
/** As much of what the toolchain printed as explains a crash. */
const KEPT_OUTPUT = 2000

export interface Limits {
  seconds: number
  megabytes: number
}

/** The process ended in the middle of a job. */
export class Stopped extends Error {}

function environment({ untrusted, scratch }: Settings): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, LANG } = process.env
  const temporary = join(scratch, 'tmp')
  mkdirSync(temporary)
  return {
    ...(untrusted ? { PATH, SystemRoot, LANG, HOME: temporary } : process.env),
    NODE_ENV: 'production',
    NO_COLOR: '1',
    TMPDIR: temporary,
    TEMP: temporary,
  }
}

/** Native code takes memory that Node's own limit does not count. Only Linux tells it this cheaply. */
function residentMegabytes(pid: number): number {
  try {
    return (Number(readFileSync(`/proc/${pid}/statm`, 'utf8').split(' ')[1]) * 4096) / MEGABYTE
  } catch {
    return 0
  }
}

export class ToolchainProcess {
  readonly ready: Promise<unknown>
  isAlive = true
  readonly #child: ChildProcess
  readonly #limits: Limits
  readonly #ended: Promise<void>
  #output = ''
  #manifest: Manifest | undefined

  constructor(given: Omit<Settings, 'scratch'>, limits: Limits) {
    const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'unplugin-overrides-')))
    const settings: Settings = { ...given, scratch }
    this.#limits = limits
    this.#child = fork(MAIN, [JSON.stringify(settings)], {
      cwd: settings.dir,
      env: environment(settings),
      execArgv: Number.isFinite(limits.megabytes) ? [`--max-old-space-size=${limits.megabytes}`] : [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
      // In a group of its own, what it starts can be ended with it.
      detached: process.platform !== 'win32',
    })
    this.#child.stderr!.on('data', (text) => (this.#output = (this.#output + text).slice(-KEPT_OUTPUT)))
    this.#ended = new Promise((resolve) => {
      const end = (): void => {
        this.#kill()
        rmSync(scratch, { recursive: true, force: true, maxRetries: 3 })
        resolve()
      }
      this.#child.once('exit', end).on('error', end)
    })
    this.ready = this.#answer(START_SECONDS).catch((error: Error) => {
      this.#kill()
      throw new InputError(error.message)
    })
  }

  /** One job at a time. */
  async prepare(folder: Folder, manifest: Manifest): Promise<Prepared> {
    await this.ready
    const job: Job = { folder, manifest: manifest === this.#manifest ? undefined : manifest }
    this.#manifest = manifest
    this.#child.send(job)
    return (await this.#answer(this.#limits.seconds))!
  }

  close(): Promise<void> {
    this.#child.ref()
    this.#kill()
    return this.#ended
  }

  #kill(): void {
    if (!this.isAlive) return
    this.isAlive = false
    try {
      process.kill(-this.#child.pid!, 'SIGKILL')
    } catch {
      this.#child.kill('SIGKILL')
    }
  }

  #answer(seconds: number): Promise<Prepared | undefined> {
    const { megabytes } = this.#limits
    const overMemory = `The app's toolchain took over ${megabytes} MB of memory.`
    const deadline = performance.now() + seconds * 1000
    return new Promise((resolve, reject) => {
      const settle = (finish: () => void): void => {
        clearInterval(watch)
        this.#child.off('message', onMessage).off('exit', onExit)
        finish()
      }
      const stop = (cause: string): void => {
        this.#kill()
        settle(() => reject(new Stopped(cause)))
      }
      const onMessage = (answer: Answer): void =>
        settle(() =>
          answer.failure === undefined ? resolve(answer.prepared) : reject(new InputError(answer.failure)),
        )
      const onExit = (): void =>
        stop(
          /heap out of memory|heap limit/.test(this.#output)
            ? overMemory
            : `The app's toolchain stopped unexpectedly. ${this.#output.trim()}`.trim(),
        )
      const watch = setInterval(() => {
        if (performance.now() > deadline) stop(`The app's toolchain took over ${seconds} s.`)
        else if (residentMegabytes(this.#child.pid!) > megabytes) stop(overMemory)
      }, MEMORY_POLL_MS)
      this.#child.on('message', onMessage).on('exit', onExit)
    })
  }
}
