/** The playground's storefront, built for production and served as a careful site would serve it. */
import { once } from 'node:events'
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createServer } from 'node:http'
import { join } from 'node:path'
import { bundlers } from '../../../../playground/build/bundlers.ts'
import { assetTags, htmlPage } from '../../../../playground/build/html.ts'
import { buildStorefront, editedShop as storefront } from '../../../../playground/build/storefront.ts'

const NONCE = 'c2hvcC1ub25jZQ'

/** `edits` maps a file to a function of its text. */
export async function buildShop(root, edits = {}) {
  cpSync(storefront.context, root, { recursive: true })
  const all = {
    'tsconfig.json': () => JSON.stringify({ compilerOptions: { strict: true } }),
    // An unexposed module that copies an exposed export as it loads.
    'src/at-start.ts': () =>
      "import { SHOP_NAME } from '@/config'\ndocument.documentElement.dataset.startedAs = SHOP_NAME\n",
    'src/boot.tsx': (text) => text.replace('  createRoot(', "  await import('./at-start')\n  createRoot("),
    'src/load-script.ts': (text) =>
      text
        .replace('allowPreview(workbench)', 'allowPreview(workbench, { nonce: container.dataset.nonce })')
        .replace('visitor: visitorKey()', 'visitor: container.dataset.visitor ?? visitorKey()'),
    ...edits,
  }
  for (const [name, edit] of Object.entries(all)) {
    const file = join(root, name)
    writeFileSync(file, edit(existsSync(file) ? readFileSync(file, 'utf8') : ''))
  }
  const app = {
    ...storefront,
    context: root,
    alias: { ...storefront.alias, '@': join(root, 'src') },
  }
  const rspack = bundlers.find(({ id }) => id === 'rspack')
  return { ...(await buildStorefront(rspack, join(root, 'dist'), app)), root }
}

const TYPES = { js: 'text/javascript', css: 'text/css', svg: 'image/svg+xml' }

/**
 * Serves `/<tenant>`, with no inline script, no `eval`, no `blob:`, and Trusted Types. `site.build` and
 * `site.workbench` can be set later. `?no-opt-in` and `?no-nonce` each leave that out of the page, and
 * `?visitor` names the visitor.
 */
export async function serveShop(build, workbench) {
  const site = { build, workbench }
  const server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://shop')
    const [, name, extension] = /^\/([\w.-]+?)(?:\.(js|css|svg))?$/.exec(pathname) ?? []
    if (extension) {
      const file = join(site.build.folder, `${name}.${extension}`)
      if (!existsSync(file)) return response.writeHead(404).end()
      return response.writeHead(200, { 'content-type': TYPES[extension] }).end(readFileSync(file))
    }
    const attributes = [
      searchParams.has('no-opt-in') ? '' : `data-workbench="${site.workbench}"`,
      searchParams.has('visitor') ? `data-visitor="${searchParams.get('visitor')}"` : '',
      searchParams.has('no-nonce') ? '' : `data-nonce="${NONCE}"`,
    ]
    const policy = [
      "default-src 'self'",
      `script-src 'self' 'nonce-${NONCE}' ${site.workbench}`,
      `connect-src 'self' ${site.workbench}`,
      `img-src 'self' data: ${site.workbench}`,
      "require-trusted-types-for 'script'",
      'trusted-types unplugin-overrides default',
    ]
    // The bundler's chunk loader needs a policy for its own URLs.
    const ownScripts = `<script nonce="${NONCE}">trustedTypes.createPolicy('default', { createScriptURL: (url) => url.startsWith(location.origin) ? url : null })</script>`
    const preload = `<link id="overrides" rel="preload" as="script" crossorigin href="${site.workbench}/scripts/${name}/${site.build.manifest.release}.js">`
    response.writeHead(200, { 'content-type': 'text/html', 'content-security-policy': policy.join('; ') })
    response.end(
      htmlPage(
        'Shop',
        ownScripts + preload + assetTags(site.build),
        `<div id="shop" ${attributes.join(' ')}></div>`,
      ),
    )
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  return Object.assign(site, {
    url: `http://127.0.0.1:${server.address().port}`,
    close() {
      server.close()
      server.closeAllConnections()
    },
  })
}
