/** Nuxt, whose build is run as far as the browser's Vite config, and left waiting there. */
import type * as Vite from 'vite'
import { templateName } from '../../../bundlers/vite/nuxt.js'
import type { OpenDrivers, Tools } from '../driver.js'
import { findBeside, importBeside } from '../load-config.js'
import { createViteDriver } from './vite.js'

interface Nuxt {
  options: { srcDir: string }
  apps: { default: object }
  hook(
    name: 'vite:configResolved',
    listener: (config: Vite.UserConfig, side: { isClient: boolean }) => unknown,
  ): void
  callHook(name: string, ...args: unknown[]): Promise<unknown>
}

interface Kit {
  loadNuxt(options: object): Promise<Nuxt>
  writeTypes(nuxt: Nuxt): Promise<void>
  buildNuxt(nuxt: Nuxt): Promise<void>
}

/** The first two would skip or reshape the step that gives the config. */
const SETTINGS = {
  experimental: { buildCache: false, viteEnvironmentApi: false },
  telemetry: false,
  typescript: { typeCheck: false },
}

/** Generated files go by the names that the manifest has for them. */
function withTemplateNames(tools: Tools): Tools {
  const ids = new Map<string, string>()
  return {
    ...tools,
    async resolve(from) {
      const module = await tools.resolve({ ...from, importer: ids.get(from.importer) ?? from.importer })
      const name = module && templateName(module.id)
      if (!name) return module
      ids.set(name, module.id)
      return { id: name, query: '', from }
    },
    load: (module) => tools.load({ ...module, id: ids.get(module.id) ?? module.id }),
  }
}

export const openNuxt: OpenDrivers = async (setup) => {
  process.env.NUXT_TELEMETRY_DISABLED = '1'
  const kit = await importBeside<Kit>(setup.config, 'nuxt/kit')
  const nuxt = await kit.loadNuxt({ cwd: setup.dir, dev: false, overrides: SETTINGS })
  // The app's tsconfig.json refers to these.
  await kit.writeTypes(nuxt)
  const config = await new Promise<Vite.UserConfig>((resolve, reject) => {
    nuxt.hook('vite:configResolved', (made, { isClient }) => isClient && new Promise(() => resolve(made)))
    kit.buildNuxt(nuxt).then(() => reject(new Error('Nuxt did not build it with Vite.')), reject)
  })

  const builder = findBeside(findBeside(setup.config, 'nuxt'), '@nuxt/vite-builder')
  const driver = await createViteDriver(await importBeside<typeof Vite>(builder, 'vite'), config, setup)
  // Newer versions scan again only for a template that is written among the composables.
  const template = { filename: 'overrides', write: true, dst: `${nuxt.options.srcDir}/composables/overrides` }
  return [
    {
      ...driver,
      constants: { $fetch: 'globalThis.$fetch', ...driver.constants },
      async build(work) {
        // These make Nuxt look for components and composables again, and so find the folder's own.
        await nuxt.callHook('app:templates', { ...nuxt.apps.default, templates: [], plugins: [] })
        await nuxt.callHook('app:templatesGenerated', nuxt.apps.default, [template])
        return driver.build((tools) => work(withTemplateNames(tools)))
      },
    },
  ]
}
