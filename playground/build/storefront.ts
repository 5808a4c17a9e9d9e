import { readFile, writeFile } from 'node:fs/promises'
import { join } from 'node:path'
import type { Options } from 'unplugin-overrides'
import { parseManifest, type Manifest } from 'unplugin-overrides/compiler'
import type { App, Bundler, Output } from './bundler.js'
import { assetTags, escapeHtml, htmlPage } from './html.js'
import { inPlayground } from './paths.js'

export const storefront: App & { overrides: Options } = {
  context: inPlayground('storefront'),
  entry: './src/index.tsx',
  alias: {
    '@': inPlayground('storefront/src'),
    // An app that has installed the package needs no such alias.
    'unplugin-overrides/runtime': inPlayground('../dist/runtime.js'),
  },
  define: { SHOP_VERSION: JSON.stringify('2.4') },
  overrides: {
    namespace: 'shop',
    expose: ['src/views/*.tsx', 'src/{config,delivery,pricing,totals}.ts', 'src/strings.json'],
    framework: 'react',
    sources: true,
  },
}

/** The shop as a new app would build it. The editor opens this one. */
export const editedShop: typeof storefront = {
  ...storefront,
  entry: './src/boot.tsx',
  // The shop has no dependencies of its own to tell its framework by.
  overrides: { defaults: 2, namespace: 'shop', expose: storefront.overrides.expose, framework: 'react' },
}

/** Its folder in the site. */
export const EDITED_SHOP = 'edited'

export interface StorefrontBuild extends Output {
  bundler: Bundler
  folder: string
  manifest: Manifest
}

/**
 * The shop's HTML, to be served from the build's folder. With `overridesUrl` the page fetches that script beside the bundle, and
 * with `workbenchUrl` it lets that workbench's editor preview it.
 */
export function storefrontPage(build: Output, overridesUrl?: string, workbenchUrl?: string): string {
  const preload = overridesUrl
    ? `<link id="overrides" rel="preload" as="script" crossorigin href="${escapeHtml(overridesUrl)}">\n`
    : ''
  const workbench = workbenchUrl ? ` data-workbench="${escapeHtml(workbenchUrl)}"` : ''
  return htmlPage('Shop', preload + assetTags(build), `<div id="shop"${workbench}></div>`)
}

/** Its pages go by its own name, and not by its bundler's. */
export const buildEditedShop = (bundler: Bundler, site: string): Promise<StorefrontBuild> =>
  buildStorefront({ ...bundler, id: EDITED_SHOP }, join(site, EDITED_SHOP), editedShop)

/** Makes a minified production build in `folder`, with its manifest and the stock shop's index.html. */
export async function buildStorefront(
  bundler: Bundler,
  folder: string,
  app: App = storefront,
): Promise<StorefrontBuild> {
  const output = await bundler.build(app, folder)
  await writeFile(join(folder, 'index.html'), storefrontPage(output))
  const place = app.overrides && app.overrides.defaults === 2 ? join(app.context, '.overrides') : folder
  const manifest = parseManifest(await readFile(join(place, 'overrides.manifest.json')))
  return { ...output, bundler, folder, manifest }
}
