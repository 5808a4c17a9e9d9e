/** Plain Rollup and Rolldown. */
import type { InputOptions as RolldownInput } from 'rolldown'
import type * as RolldownUtils from 'rolldown/utils'
import type { OutputAsset, OutputChunk, Plugin, rollup, RollupOptions } from 'rollup'
import { createCompiler } from '../../../bundlers/rollup/rolldown-compiler.js'
import { STYLE_OR_MARKUP, STYLE_QUERY } from '../../../options/selection.js'
import { readClassNames } from '../../styles/class-names.js'
import type { Driver, DriverSetup, Failure, OpenDrivers, Output, ResolvedModule } from '../driver.js'
import { importBeside, loadConfig } from '../load-config.js'
import { optionsOfPlugins } from '../stand-in.js'
import { asScript, ENTRY, failuresOf, HeldBuild, usablePlugins, type Captured } from './held-build.js'

interface Bundler {
  bundle: typeof rollup
  /** What the bundler itself does to a module after its plugins. */
  finish(id: string, captured: Captured): Promise<Output>
}

async function flatten(plugins: unknown): Promise<Plugin[]> {
  const value = await plugins
  if (Array.isArray(value)) return (await Promise.all(value.map(flatten))).flat()
  return value ? [value as Plugin] : []
}

/** Plugins write CSS only as they render a bundle, so a stylesheet gets a whole build of its own. */
async function buildStyle(id: string, options: RollupOptions, { bundle }: Bundler): Promise<Output> {
  const build = await bundle({ ...options, input: id, preserveEntrySignatures: 'strict' })
  const { output } = await build.generate({ format: 'es', dir: 'overrides' }).finally(() => build.close())
  const { code } = output.find((file): file is OutputChunk => file.type === 'chunk')!
  const sheets = output.filter(
    (file): file is OutputAsset => file.type === 'asset' && file.fileName.endsWith('.css'),
  )
  // With none, the module adds its own rules to the page.
  if (!sheets.length) return { kind: 'script', code }
  const css = sheets.map(({ source }) => Buffer.from(source).toString()).join('\n')
  return { kind: 'style', code: css, exports: readClassNames(code) }
}

/** Rolldown's `inject` takes a default export where it names none. */
const providedBy = (inject: Record<string, string | [string, string]> = {}): Driver['provided'] =>
  Object.fromEntries(
    Object.entries(inject).map(([name, source]) => [
      name,
      typeof source === 'string' ? [source, 'default'] : source,
    ]),
  )

async function driverFor(
  config: RollupOptions,
  bundler: Bundler,
  { dir, overlay }: DriverSetup,
): Promise<Driver> {
  const held = new HeldBuild(overlay)
  const given = await flatten(config.plugins)
  const { output: _, watch: __, ...input } = config
  const plugins = [...usablePlugins(given), held.loader]
  const options: RollupOptions = { ...input, plugins, onwarn: undefined, onLog() {} }
  const { cwd = dir, transform } = config as RolldownInput

  async function build(work: Parameters<Driver['build']>[0]): Promise<Failure[]> {
    const failures: Failure[] = []
    let turn: Promise<unknown> = Promise.resolve()
    const start = async (): Promise<unknown> => {
      const bundle = await bundler.bundle({ ...options, input: ENTRY, plugins: [...plugins, held.capturer] })
      // Rolldown starts only when it is asked for output.
      return bundle.generate({ sourcemap: true }).finally(() => bundle.close())
    }
    const ended = await held.run(start, ({ resolve, capture }) => {
      async function load({ id, file = id, query }: ResolvedModule): Promise<Output | undefined> {
        if (STYLE_OR_MARKUP.test(file) || STYLE_QUERY.test(query)) {
          // A plugin gathers the CSS of one build at a time.
          const style = turn.then(() => buildStyle(id, options, bundler))
          turn = style.catch(() => {})
          return style
        }
        const captured = await capture(id)
        return captured && bundler.finish(id, captured)
      }
      const fail = (id: string, error: unknown): undefined =>
        void failures.push(...failuresOf(error).map((failure) => ({ ...failure, id })))
      return work({ resolve, load: (module) => load(module).catch((error) => fail(module.id, error)) })
    })
    return [...failures, ...ended]
  }

  return {
    root: cwd,
    options: optionsOfPlugins(given) ?? {},
    constants: transform?.define ?? {},
    provided: providedBy(transform?.inject),
    build,
  }
}

const loadConfigs = async (file: string): Promise<RollupOptions[]> =>
  [await loadConfig<RollupOptions | RollupOptions[]>(file, [{}])].flat()

export const openRollup: OpenDrivers = async (setup) => {
  const { rollup: bundle } = await importBeside<{ rollup: typeof rollup }>(setup.config, 'rollup')
  const bundler: Bundler = { bundle, finish: async (_, captured) => asScript(captured) }
  return Promise.all((await loadConfigs(setup.config)).map((config) => driverFor(config, bundler, setup)))
}

export const openRolldown: OpenDrivers = async (setup) => {
  const { rolldown: bundle } = await importBeside<{ rolldown: typeof rollup }>(setup.config, 'rolldown')
  const utils = importBeside<typeof RolldownUtils>(setup.config, 'rolldown/utils')

  function finisher(config: RolldownInput): Bundler['finish'] {
    const compile = createCompiler(config, utils)
    return async (id, captured) => {
      const { code, moduleType = 'js' } = captured
      if (moduleType === 'json') return { kind: 'json', code }
      if (moduleType === 'text') return { kind: 'script', code: `export default ${JSON.stringify(code)}` }
      if (moduleType === 'asset' || moduleType === 'dataurl')
        return { kind: 'asset', bytes: Buffer.from(code) }
      const compiled = await compile(id, code, moduleType as 'js')
      return { kind: 'script', code: compiled.code, map: compiled.map }
    }
  }
  return Promise.all(
    (await loadConfigs(setup.config)).map((config) =>
      driverFor(config, { bundle, finish: finisher(config as RolldownInput) }, setup),
    ),
  )
}
