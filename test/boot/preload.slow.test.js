// The documented boot, in Chromium: the page asks for the tenant's script beside the bundle.
import { createHash } from 'node:crypto'
import { readdirSync } from 'node:fs'
import { join } from 'node:path'
import HtmlWebpackPlugin from 'html-webpack-plugin'
import { createServer } from 'vite'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { compile } from '../../dist/compiler.js'
import overrides from '../../dist/vite.js'
import { serve } from '../compiler/site.js'
import { launchChromium } from '../support/browser.js'
import { rspack, webpack } from '../support/bundlers.js'
import { createProject } from '../support/project.js'
import { rolldown, rollup, runtimeAlias, vite } from '../support/rollup-likes.js'

const options = { expose: 'src/views/**' }
const scriptPath = (release) => `/scripts/acme/${release}.js`
const hashOf = (text) => `sha256-${createHash('sha256').update(text).digest('base64')}`
// As webpack would minify it, so that the hash is right before the release is filled in.
const INLINE = 'globalThis.release="__OVERRIDES_RELEASE__";'

const pageWith = (tags = '') => `<!doctype html><html><head>
  <meta http-equiv="content-security-policy" content="script-src 'self' '${hashOf(INLINE)}'">
  <link rel="icon" href="data:,">
  <link id="overrides" rel="preload" as="script" crossorigin href="${scriptPath('__OVERRIDES_RELEASE__')}">
  <meta name="overrides-preload" content="/src/app.js">
  <script>${INLINE}</script>${tags}</head><body></body></html>`

const files = {
  'template.html': pageWith(),
  'index.html': pageWith('<script type="module" src="/src/index.js"></script>'),
  'src/index.js': `import { loadOverrides } from 'unplugin-overrides/runtime'
    loadOverrides(document.getElementById('overrides').href, { timeout: 60000, ...globalThis.options })
      .then((result) => (globalThis.result = result.ok || result.error.message))
      .then(() => import(/* webpackMode: 'eager' */ './app.js'))`,
  // It copies the value as it loads, so an override that came any later would not show.
  'src/app.js': `import { title } from './views/card.js'\n// overrides-ignore\nglobalThis.shown = title`,
  'src/views/card.js': `export const title = 'Stock'`,
}

/** As @rollup/plugin-html does. */
const emitPage = {
  name: 'page',
  generateBundle() {
    const source = pageWith('<script type="module" src="/main.js"></script>')
    this.emitFile({ type: 'asset', fileName: 'index.html', source })
  },
}

const html = { template: 'template.html', filename: 'index.[contenthash].html', minify: false }
const builds = {
  webpack: (root) => webpack.build(root, { options, config: { plugins: [new HtmlWebpackPlugin(html)] } }),
  Rspack: (root) =>
    rspack.build(root, {
      options,
      config: ({ HtmlRspackPlugin }) => ({ plugins: [new HtmlRspackPlugin(html)] }),
    }),
  Rollup: (root) => rollup.build(root, { options, plugins: [emitPage] }),
  Rolldown: (root) => rolldown.build(root, { options, plugins: [emitPage] }),
  Vite: (root) => vite.build(root, { options, entry: './index.html' }),
}

let browser
beforeAll(async () => void (browser = await launchChromium()))
afterAll(() => browser.close())

async function publish(build) {
  const site = await serve(build.folder)
  const { manifest } = build
  const { script } = await compile({ 'src/views/card.js': `export const title = 'Acme'` }, { manifest })
  const name = readdirSync(build.folder).find((file) => file.endsWith('.html'))
  return { build, site, script, name, path: scriptPath(manifest.release), html: build.read(name) }
}

/** The server holds every script back until `before` has ended. */
async function visit({ site, path, ...app }, { html = app.html, script = app.script, options, before } = {}) {
  let open
  const gate = new Promise((resolve) => (open = resolve))
  site.routes['/'] = html
  site.routes[path] = gate.then(() => script ?? undefined)
  for (const file of app.build.scripts) site.routes[`/${file}`] = gate.then(() => undefined)
  const page = await browser.newPage()
  onTestFinished(() => page.close())
  const [requests, warnings] = [[], []]
  page.on('request', (request) => requests.push(new URL(request.url()).pathname))
  page.on('console', (message) => message.type() === 'warning' && warnings.push(message.text()))
  await page.addInitScript((given) => (globalThis.options = given), options)
  await page.goto(site.url, { waitUntil: 'commit' })
  await before?.(requests)
  open()
  await page.waitForFunction(() => globalThis.shown)
  const seen = await page.evaluate(() => ({ shown, result, release: globalThis.release }))
  return { ...seen, requests, warnings }
}

it.each(Object.keys(builds))(
  'asks for everything at once, and shows only the override, on %s',
  async (name) => {
    const app = await publish(await builds[name](createProject(files)))
    onTestFinished(app.site.close)
    const chunks = readdirSync(app.build.folder, { recursive: true }).filter((file) => file.endsWith('.js'))
    const all = ['/', app.path, ...chunks.map((file) => `/${file}`)].sort()
    const before = (requests) => expect.poll(() => requests.toSorted(), { timeout: 20_000 }).toEqual(all)
    const { requests, ...seen } = await visit(app, { before })
    expect(seen).toEqual({ shown: 'Acme', result: true, release: app.build.manifest.release, warnings: [] })
    expect([requests.toSorted(), app.build.warnings]).toEqual([all, []])
  },
)

describe('a page that preloads its script', () => {
  let app
  beforeAll(async () => void (app = await publish(await builds.Vite(createProject(files)))))
  afterAll(() => app.site.close())
  const asked = ({ requests }) => requests.filter((path) => path === app.path).length
  const withLink = (attributes) => app.html.replace('as="script" crossorigin', `as="script" ${attributes}`)

  it('makes one request however the link is written', async () => {
    for (const [attributes, options] of [
      ['', {}],
      ['crossorigin', { report: true, visitor: 'ada' }],
      [`crossorigin referrerpolicy="origin" integrity="${hashOf(app.script)}"`, { report: true }],
    ]) {
      const seen = await visit(app, { html: withLink(attributes), options })
      expect([seen.shown, asked(seen)]).toEqual(['Acme', 1])
    }
  })

  it('says so where the options need another request', async () => {
    const seen = await visit(app, { html: withLink(''), options: { report: true } })
    expect(seen.shown).toBe('Acme')
    expect(seen.warnings).toContainEqual(expect.stringContaining('load twice'))
  })

  it('starts as the stock app if the script is missing or slow', async () => {
    const missing = await visit(app, { script: null })
    expect([missing.shown, missing.result]).toEqual(['Stock', expect.stringContaining('did not load')])
    const slow = await visit(app, { script: new Promise(() => {}), options: { timeout: 50 } })
    expect([slow.shown, slow.result]).toEqual(['Stock', expect.stringContaining('more than 50 ms')])
  })

  it('gets its overrides and a warning if the release was not filled in', async () => {
    const html = app.html.replace(app.path, scriptPath('__OVERRIDES_RELEASE__'))
    const { shown, warnings } = await visit(app, { html })
    expect(shown).toBe('Acme')
    expect(warnings).toContainEqual(expect.stringContaining('did not put the release in'))
  })
})

it('warns of a preloaded module that the build lacks', async () => {
  const root = createProject({
    ...files,
    'index.html': files['index.html'].replace('/src/app.js', '/src/ap.js'),
  })
  expect((await builds.Vite(root)).warnings).toEqual([
    expect.stringContaining('names "/src/ap.js", which is not'),
  ])
})

it("fills in the release on Vite's dev server", async () => {
  const root = createProject(files)
  const server = await createServer({
    root,
    configFile: false,
    logLevel: 'silent',
    cacheDir: join(root, '.vite'),
    resolve: { alias: runtimeAlias },
    plugins: [overrides(options)],
    server: { host: '127.0.0.1', port: 0 },
  })
  onTestFinished(() => server.close())
  const [url] = (await server.listen()).resolvedUrls.local
  const page = await (await fetch(url)).text()
  const { release } = await (await fetch(`${url}overrides.manifest.json`)).json()
  expect(page).toContain(`href="${scriptPath(release)}"`)
})
