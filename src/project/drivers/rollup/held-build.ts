/**
 * A build of Rollup, Rolldown or Vite that is held open in its entry's `load`, while single modules go through its
 * plugins. The last `transform` takes each one's code and leaves it empty, so that its imports are not followed.
 */
import { stripVTControlCharacters } from 'node:util'
import type { Plugin, PluginContext, RollupError } from 'rollup'
import { resourceOf } from '../../../bundlers/rollup/module-ids.js'
import { PLUGIN_NAME } from '../../../common/errors.js'
import type { FileOverlay } from '../../process/file-overlay.js'
import type { Failure, Import, Output, ResolvedModule } from '../driver.js'

export const ENTRY = '\0overrides-project-entry'
const FINISHED = 'The folder has been read.'

/** These act on a finished bundle, check the whole app, or do what the linker does itself. */
const LEFT_OUT = new RegExp(
  `^(?:${PLUGIN_NAME}|commonjs)(?::|$)|checker|eslint|stylelint|sentry|^(?:copy|delete|serve|livereload|visualizer)$`,
)

export interface Captured {
  code: string
  map?: object
  /** Rolldown compiles TypeScript and JSX after its plugins. */
  moduleType?: string
}

export interface HeldTools {
  resolve(request: Import): Promise<ResolvedModule | undefined>
  capture(id: string): Promise<Captured | undefined>
}

export const asScript = ({ code, map }: Captured): Output => ({ kind: 'script', code, map })

/** The app's plugins, without those that must not run, and without the hooks that publish or report a bundle. */
export const usablePlugins = (plugins: readonly Plugin[]): Plugin[] =>
  plugins
    .filter(({ name = '' }) => name.startsWith(`${PLUGIN_NAME}:project`) || !LEFT_OUT.test(name))
    .map((plugin) => (plugin.closeBundle ? { ...plugin, closeBundle: undefined } : plugin))

export function failuresOf(error: unknown): Failure[] {
  const errors = (error as { errors?: RollupError[] }).errors ?? [error as RollupError]
  return errors
    .filter(({ message }) => !message.includes(FINISHED))
    .map(({ id, message, loc }) => ({
      id,
      message: stripVTControlCharacters(message),
      ...(loc?.line &&
        (!loc.file || id?.startsWith(loc.file)) && { line: loc.line, column: (loc.column || 0) + 1 }),
    }))
}

export class HeldBuild {
  /** Goes after the app's own `load` hooks, and before the bundler reads the disk. */
  readonly loader: Plugin
  /** Goes last. */
  readonly capturer: Plugin
  #work: ((context: PluginContext) => Promise<void>) | undefined
  readonly #wanted = new Map<string, Captured | undefined>()

  constructor(overlay: FileOverlay) {
    const wanted = this.#wanted
    const hold = async (context: PluginContext): Promise<never> => {
      await this.#work!(context)
      throw new Error(FINISHED)
    }
    this.loader = {
      name: `${PLUGIN_NAME}:project-load`,
      resolveId: {
        order: 'pre',
        handler: (specifier) => (specifier === ENTRY || overlay.laid(specifier) ? specifier : null),
      },
      load(id) {
        return id === ENTRY ? hold(this) : overlay.laid(resourceOf(id)?.file ?? '')?.toString()
      },
    }
    this.capturer = {
      name: `${PLUGIN_NAME}:project-capture`,
      transform: {
        order: 'post',
        handler(code, id, details?: object) {
          if (!wanted.has(id)) return null
          const map = overlay.laid(resourceOf(id)?.file ?? '') && this.getCombinedSourcemap()
          wanted.set(id, {
            code,
            map: map ? JSON.parse(JSON.stringify(map)) : undefined,
            moduleType: (details as Partial<Captured> | undefined)?.moduleType,
          })
          return { code: '', map: { mappings: '' }, moduleType: 'js' }
        },
      },
    }
  }

  /** `start` runs the bundler on `ENTRY`, with both plugins. */
  async run(start: () => Promise<unknown>, work: (tools: HeldTools) => Promise<void>): Promise<Failure[]> {
    const failures: Failure[] = []
    let working: Promise<void> | undefined
    this.#wanted.clear()
    this.#work = (context) => (working = work(this.#toolsOf(context, failures)))
    const ended = await start().then(() => [], failuresOf)
    // A fault of our own must not pass for one of the app's.
    await working
    return [...failures, ...ended]
  }

  #toolsOf(context: PluginContext, failures: Failure[]): HeldTools {
    return {
      async resolve(from) {
        const options = {
          skipSelf: false,
          kind: from.kind === 'require' ? 'require-call' : 'import-statement',
          custom: { 'node-resolve': { isRequire: from.kind === 'require' } },
        }
        const found = await context.resolve(from.specifier, from.importer, options).catch(() => null)
        if (!found || found.external) return undefined
        const { file, query = '' } = resourceOf(found.id) ?? {}
        return { id: found.id, file, query, from }
      },
      capture: async (id) => {
        if (!this.#wanted.has(id)) this.#wanted.set(id, undefined)
        // Rollup rejects. Rolldown resolves, and tells its errors when the build ends.
        await context
          .load({ id })
          .catch((error) => failures.push(...failuresOf(error).map((one) => ({ ...one, id }))))
        return this.#wanted.get(id)
      },
    }
  }
}
