import { existsSync } from 'node:fs'
import { join } from 'node:path'
import type { Plugin as RollupPlugin } from 'rollup'
import type * as Vite from 'vite'
import { viteConstants } from '../../../bundlers/vite/record/constants.js'
import { PLUGIN_NAME } from '../../../common/errors.js'
import { readClassNames } from '../../styles/class-names.js'
import { sassImporter } from '../../styles/sass-importer.js'
import type { Driver, DriverSetup, OpenDrivers, Output, ResolvedModule, Tools } from '../driver.js'
import { importBeside, loadConfig } from '../load-config.js'
import { optionsOfPlugins } from '../stand-in.js'
import { asScript, ENTRY, HeldBuild, usablePlugins, type HeldTools } from './held-build.js'
import { openClient } from './vite-client.js'

/** The linker replaces constants, and follows `import()` and `new URL()`. */
const LINKERS_WORK =
  /^(?:builtin:vite-|vite:)(?:define|build-import-analysis|(?:asset|worker)-import-meta-url|prepare-out-dir|reporter)$/
const AS_TEXT_OR_URL = /[?&](?:inline|raw|url)\b/
const PUBLIC = '\0overrides-public:'

interface UnoApi {
  getContext(): {
    ready: Promise<unknown>
    uno: {
      applyExtractors(text: string, id: string, into: Set<string>): Promise<Set<string>>
      generate(tokens: Set<string>, options: object): Promise<{ css: string }>
    }
  }
}

/** UnoCSS fills its stylesheet only as chunks are rendered, so it is asked directly. */
function unoGenerator(plugins: readonly Vite.Plugin[]): Tools['generateUtilities'] {
  const api = plugins.find(({ name }) => name === 'unocss:api')?.api as UnoApi | undefined
  if (!api) return undefined
  return async (text, known) => {
    await api.getContext().ready
    const { uno } = api.getContext()
    return (
      await uno.generate(await uno.applyExtractors(text, 'overrides.vue', new Set(known)), { minify: true })
    ).css
  }
}

export async function createViteDriver(
  vite: typeof Vite,
  given: Vite.UserConfig,
  { dir, overlay, checkEmbedded }: DriverSetup,
): Promise<Driver> {
  const held = new HeldBuild(overlay)
  const styles = new Map<string, string>()
  const importers = [sassImporter(overlay)]
  let publicDir: string | undefined

  /** Among the app's own plugins, it comes after Vite has compiled a stylesheet and before it makes a script of it. */
  const styleReader: Vite.Plugin = {
    name: `${PLUGIN_NAME}:project-styles`,
    transform: (code, id) => void (vite.isCSSRequest(id) && styles.set(id, code)),
  }
  const settings: Vite.Plugin = {
    name: `${PLUGIN_NAME}:project-settings`,
    enforce: 'post',
    config(config) {
      if (config.publicDir !== false) publicDir = config.publicDir ?? 'public'
      return {
        // Vite would leave placeholders for public files, which only a rendered chunk has filled.
        publicDir: false,
        // A worker thread would not see the folder's files.
        css: { preprocessorMaxWorkers: 0, preprocessorOptions: { scss: { importers }, sass: { importers } } },
        build: {
          write: false,
          watch: null,
          sourcemap: true,
          assetsInlineLimit: (path) => (checkEmbedded(path), true),
        },
      }
    },
    options: {
      order: 'post',
      handler: ({ plugins, ...input }) =>
        ({
          ...input,
          input: ENTRY,
          plugins: [
            ...usablePlugins(plugins as RollupPlugin[]).filter(({ name }) => !LINKERS_WORK.test(name)),
            held.capturer,
          ],
        }) as never,
    },
  }
  const plugins = [given.plugins, styleReader, held.loader as Vite.Plugin, settings]
  const client = await openClient(vite, {
    root: dir,
    ...given,
    plugins,
    configFile: false,
    mode: given.mode ?? 'production',
    logLevel: 'silent',
  })
  const { root, base } = client.config
  const publicUrl = (url: string): string | undefined =>
    publicDir && /^\/(?!\/)/.test(url) && existsSync(join(root, publicDir, url.replace(/[?#].*/, '')))
      ? base + url.slice(1)
      : undefined

  async function load({ id, query }: ResolvedModule, tools: HeldTools): Promise<Output | undefined> {
    if (id.startsWith(PUBLIC))
      return { kind: 'script', code: `export default ${JSON.stringify(id.slice(PUBLIC.length))}` }
    const captured = await tools.capture(id)
    if (!captured || !styles.has(id) || AS_TEXT_OR_URL.test(query)) return captured && asScript(captured)
    const code = styles.get(id)!.replace(/(?<=url\(\s*['"]?)\/[^'")\s]+/g, (url) => publicUrl(url) ?? url)
    return { kind: 'style', code, exports: readClassNames(captured.code) }
  }

  const toolsOf = (tools: HeldTools): Tools => ({
    async resolve(from) {
      const url = publicUrl(from.specifier)
      return url ? { id: PUBLIC + url, query: '', from } : tools.resolve(from)
    },
    load: (module) => load(module, tools),
    generateUtilities: unoGenerator(client.plugins),
  })

  return {
    root,
    options: optionsOfPlugins(client.plugins) ?? {},
    constants: viteConstants(client.config),
    build(work) {
      styles.clear()
      return held.run(client.build, (tools) => work(toolsOf(tools)))
    },
  }
}

export const openVite: OpenDrivers = async (setup) => {
  const environment = { command: 'build', mode: 'production', isSsrBuild: false, isPreview: false }
  const [vite, given] = await Promise.all([
    importBeside<typeof Vite>(setup.config, 'vite'),
    loadConfig<Vite.UserConfig>(setup.config, [environment]),
  ])
  return [await createViteDriver(vite, given, setup)]
}
