/** Two apps with one file layout and one chunk loading global, built without the plugin and with it. */
import { writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { MicroFrontendPage, MicroFrontendReport } from '../report.js'
import type { App, Bundler } from './bundler.js'
import { htmlPage } from './html.js'
import { buildPageScript } from './page-script.js'
import { inPlayground } from './paths.js'

const APPS = ['tracking', 'reviews']
const chunkLoadingGlobal = 'sharedChunks'

async function buildPage(
  bundler: Bundler,
  overrides: App['overrides'],
  site: string,
  url: string,
): Promise<MicroFrontendPage> {
  const widgetIds: Record<string, string> = {}
  const slots: string[] = []
  for (const name of APPS) {
    const context = inPlayground('micro-frontends', name)
    const app = { context, entry: './src/index.ts', alias: {}, define: {}, overrides, chunkLoadingGlobal }
    const { scripts, registry } = await bundler.build(app, join(site, url, name))
    widgetIds[name] = registry['src/widget.ts']!
    slots.push(`<section id="${name}" data-script="${name}/${scripts[0]}"></section>`)
  }
  const tags = await buildPageScript('micro-frontends/host.ts', join(site, url))
  await writeFile(join(site, url, 'index.html'), htmlPage('Two apps', tags, slots.join('\n')))
  return { url, widgetIds }
}

export async function buildMicroFrontends(bundler: Bundler, site: string): Promise<MicroFrontendReport> {
  const base = `micro-frontends/${bundler.id}`
  return {
    bundler: bundler.name,
    chunkLoadingGlobal,
    plain: await buildPage(bundler, false, site, `${base}/plain/`),
    // With no options, each app's namespace is the name in its package.json.
    namespaced: await buildPage(bundler, {}, site, `${base}/namespaced/`),
  }
}
