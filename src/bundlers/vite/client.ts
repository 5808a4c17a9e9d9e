/** The part of Vite's dev server that serves the browser. */
import { join, normalize, sep } from 'node:path'
import type { DevEnvironment, ResolvedConfig, ViteDevServer } from 'vite'

interface ModuleNode {
  url: string
  transformResult: unknown
}

/** What the plugin uses of Vite's client environment. */
export interface Client extends Pick<DevEnvironment, 'logger' | 'transformRequest'> {
  config: Pick<ResolvedConfig, 'root' | 'build'>
  pluginContainer: Pick<DevEnvironment['pluginContainer'], 'resolveId'>
  moduleGraph: {
    getModuleById(id: string): ModuleNode | undefined
    invalidateModule(node: ModuleNode): void
  }
  hot: { send(payload: { type: 'full-reload' }): void }
  depsOptimizer?: {
    isOptimizedDepFile(id: string): boolean
    metadata: { depInfoList: { file: string; src?: string }[] }
  }
}

/** Vite 5 has no environments, and hides its optimizer. So what a prebundled file was made from is found out again. */
function vite5Client(server: ViteDevServer): Client {
  const { config, moduleGraph, pluginContainer, transformRequest, ws } = server
  const resolveUnbundled = config.createResolver()
  const prebundled = join(config.cacheDir, 'deps') + sep
  const isOptimizedDepFile = (id: string): boolean => normalize(id).startsWith(prebundled)
  const depInfoList: { file: string; src?: string }[] = []

  async function resolveId(request: string, importer?: string): ReturnType<typeof pluginContainer.resolveId> {
    const target = await pluginContainer.resolveId(request, importer)
    const file = target?.id.replace(/\?.*/s, '')
    if (file && isOptimizedDepFile(file) && !depInfoList.some((info) => info.file === file))
      depInfoList.push({ file, src: await resolveUnbundled(request, importer) })
    return target
  }
  return {
    config,
    moduleGraph,
    transformRequest,
    logger: config.logger,
    hot: ws,
    pluginContainer: { resolveId },
    depsOptimizer: { isOptimizedDepFile, metadata: { depInfoList } },
  }
}

export const clientOf = (server: ViteDevServer): Client => server.environments?.client ?? vite5Client(server)
