import { rollupFamily } from './bundlers/rollup/adapter.js'
import { viteAdapter } from './bundlers/vite/adapter.js'
import { webpackFamily } from './bundlers/webpack/adapter.js'
import { pluginWith, type Instance } from './plugin.js'

export type { JsxSettings, Manifest, ManifestModule, ModuleType } from './manifest/format.js'
export { moduleId } from './module-id.js'
export type { IdOptions, Options, Patterns } from './options/options.js'
export type * from './runtime/api.js'

export const unplugin: Instance = pluginWith(webpackFamily, rollupFamily, viteAdapter)
export default unplugin
