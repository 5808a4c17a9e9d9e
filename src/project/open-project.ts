import { errorAt, InputError, START } from '../compiler/diagnostics.js'
import type { Folder, Prepared, Toolchain } from '../compiler/types.js'
import type { Manifest } from '../manifest/format.js'
import { findConfig } from './checkout/find-config.js'
import { Stopped, ToolchainProcess, type Limits } from './process/toolchain-process.js'

export interface ProjectOptions {
  /** The app's checkout, with its packages installed. Default: the folder of `config`, or the working folder. */
  dir?: string
  /** The bundler's config. By default it is found in `dir` by its usual names. */
  config?: string
  /** Folders come from people who may not run code on this machine, or read its files. */
  untrusted?: boolean
  /** The seconds that one folder may take. Default: 60 with `untrusted`, and otherwise no limit. */
  timeout?: number
  /** The megabytes that the toolchain may take. Default: 2048 with `untrusted`, and otherwise no limit. */
  memory?: number
}

/** Give it to `compile` or `check` as `project`, and close it when you are done. */
export interface Project extends Toolchain {
  close(): Promise<void>
}

function limitsOf({ untrusted, timeout, memory }: ProjectOptions): Limits {
  for (const [name, value] of Object.entries({ timeout, memory }))
    if (value !== undefined && !(value > 0)) throw new InputError(`\`${name}\` must be a number above 0.`)
  return {
    seconds: timeout ?? (untrusted ? 60 : Infinity),
    megabytes: Math.ceil(memory ?? (untrusted ? 2048 : Infinity)),
  }
}

/** Loads a checkout's bundler config in a process of its own, which stays warm. Throws an `InputError`. */
export async function openProject(options: ProjectOptions = {}): Promise<Project> {
  const settings = { ...findConfig(options.dir, options.config), untrusted: !!options.untrusted }
  const limits = limitsOf(options)
  let running = new ToolchainProcess(settings, limits)
  await running.ready
  let isClosed = false
  let last: Promise<unknown> = Promise.resolve()

  async function prepare(folder: Folder, manifest: Manifest): Promise<Prepared> {
    if (isClosed) throw new InputError('This project is closed.\nCall openProject again.')
    if (!running.isAlive) running = new ToolchainProcess(settings, limits)
    try {
      return await running.prepare(folder, manifest)
    } catch (error) {
      if (!(error instanceof Stopped) && !(error instanceof InputError)) throw error
      const remedy = error instanceof Stopped ? '\nLook for the cause in the files that changed last.' : ''
      const code = error instanceof Stopped ? 'limit' : 'project'
      return { files: {}, constants: {}, diagnostics: [errorAt(code, '.', START, error.message + remedy)] }
    }
  }

  return {
    prepare(folder, manifest) {
      // Folders are laid over one checkout, so they take turns.
      const result = last.then(() => prepare(folder, manifest))
      last = result.catch(() => {})
      return result
    },
    close() {
      isClosed = true
      return running.close()
    },
  }
}
