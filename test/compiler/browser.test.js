import { createHash } from 'node:crypto'
import { join } from 'node:path'
import { build as esbuild } from 'esbuild'
import { afterAll, afterEach, beforeAll, describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { launchChromium } from '../support/browser.js'
import { rspack, webpackLikes } from '../support/bundlers.js'
import { repository } from '../support/project.js'
import { buildReactApp } from './react-app.js'
import { serve } from './site.js'
import { ejectAll, scriptFor, withoutSources } from './support.js'

const STRICT = "default-src 'self'; script-src 'nonce-abc'; style-src 'self'; img-src 'self' data:"
const TRUSTED = `${STRICT}; require-trusted-types-for 'script'; trusted-types unplugin-overrides`
const card = (text) => ({
  'src/views/card.tsx': `export default () => <article>{${JSON.stringify(text)}}</article>`,
})

let browser, context
const apps = new Map()
beforeAll(async () => {
  browser = await launchChromium()
  context = await browser.newContext()
  for (const bundler of webpackLikes) {
    const build = await buildReactApp(bundler)
    apps.set(bundler, { manifest: build.manifest, site: await serve(build.folder) })
  }
})
afterEach(() => Promise.all(context.pages().map((page) => page.close())))
afterAll(async () => {
  for (const { site } of apps.values()) site.close()
  await browser?.close()
})

/** `before` is a script to inline ahead of the bundle. */
async function open(bundler, { before = '', csp, query = '' } = {}) {
  const { site, manifest } = apps.get(bundler)
  site.routes['/'] = {
    headers: csp ? { 'content-security-policy': csp } : {},
    body: `<!doctype html><link rel="icon" href="data:,"><link rel="stylesheet" href="/main.css"><div id="root"></div>
      <script nonce="abc">${before}</script><script nonce="abc" charset="utf-8" src="/main.js"></script>`,
  }
  const page = await context.newPage()
  const problems = []
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
  page.on('pageerror', (error) => problems.push(error.message))
  await page.goto(`${site.url}/${query}`)
  return Object.assign(page, {
    problems,
    apply: async (folder, options) => page.evaluate(await scriptFor(folder, manifest, options)),
    text: () => page.textContent('article'),
    css: (selector, property = 'color') =>
      page.$eval(selector, (element, name) => getComputedStyle(element)[name], property),
    errors: () => page.evaluate('app.errors'),
    async openDetails() {
      await page.$eval('button', (button) => button.click())
      await page.waitForSelector('#details')
    },
  })
}

describe.each(webpackLikes)('a React app built by $name', (bundler) => {
  it.each(webpackLikes)(
    'shows the same page with every module forked against the manifest of $name',
    async (other) => {
      const observe = async (page) => {
        await page.openDetails()
        return [await page.innerHTML('#root'), await page.css('article'), await page.errors(), page.problems]
      }
      const { manifest } = apps.get(other)
      const { script, diagnostics } = await compile(ejectAll(manifest), {
        manifest: withoutSources(manifest),
      })
      expect(diagnostics).toEqual([])
      const page = await open(bundler, { before: script })
      const seen = await observe(page)
      expect(seen[0]).toContain('Tea &amp; €2.5 Buy 2030 eu')
      expect(seen).toEqual(await observe(await open(bundler)))
      expect(await page.evaluate('app.overrides.list().map((module) => module.overridden)')).toEqual([
        true,
        true,
        true,
        true,
      ])
    },
  )

  it("restyles the app's CSS module, scopes a new one, and resolves url()", async () => {
    const page = await open(bundler)
    await page.apply({
      'src/views/card.module.css': `.card { color: rgb(9, 9, 9); background: url(../assets/photo.png) }
        .on-sale { opacity: .5 } .extra { order: 4 } :global(#root) .card:not(.extra) { z-index: 3 }`,
      'src/views/page.tsx': `import Card from './card'; import app from './card.module.css'; import { card } from './new.module.css'
        export default () => <><Card name="Tea" cents={1} /><b className={card} /><i className={app.onSale + ' ' + app.extra} /></>`,
      'src/views/new.module.css': '.card { color: rgb(8, 8, 8); background: url("./dot.svg") }',
      'src/views/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg"/>',
    })
    expect(await page.errors()).toEqual([])
    expect([await page.css('article'), await page.css('article', 'zIndex'), await page.css('b')]).toEqual([
      'rgb(9, 9, 9)',
      '3',
      'rgb(8, 8, 8)',
    ])
    expect(await page.css('article', 'backgroundImage')).toContain(
      await page.getAttribute('img + img', 'src'),
    )
    expect(await page.css('b', 'backgroundImage')).toContain('data:image/svg+xml')
    expect([
      await page.css('i', 'fontWeight'),
      await page.css('i', 'opacity'),
      await page.css('i', 'order'),
    ]).toEqual(['700', '0.5', '4'])
  })
})

describe('stylesheets', () => {
  const theme = (n) => ({ 'theme.css': `h1 { color: rgb(${n}, 0, 0) }` })

  it("come after the app's, even those of a later chunk, and after what they @import", async () => {
    const page = await open(rspack)
    await page.apply({
      'a.css': '@import "z.css"; h1 { color: rgb(5, 0, 0) }',
      'z.css': 'h1 { color: blue; order: 2 }',
    })
    await page.openDetails()
    expect([await page.css('h1'), await page.css('h1', 'order')]).toEqual(['rgb(5, 0, 0)', '2'])
  })

  it('change in the same batch as the modules, are replaced by the next version, and go on restore', async () => {
    const page = await open(rspack)
    await page.evaluate(`seen = []; app.overrides.on('change', ({ type }) => type === 'override' &&
      seen.push([document.querySelector('article').textContent, getComputedStyle(document.querySelector('h1')).color]))`)
    await page.apply({ ...card('one'), ...theme(5), 'more.css': 'h1 { order: 2 }' })
    await page.apply({ ...card('two'), ...theme(6) })
    await page.apply({ 'src/views/card.tsx': 'throw new Error("bad")', ...theme(7) })
    expect(await page.evaluate('seen')).toEqual([
      ['one', 'rgb(5, 0, 0)'],
      ['two', 'rgb(6, 0, 0)'],
    ])
    expect([await page.css('h1'), await page.css('h1', 'order')]).toEqual(['rgb(6, 0, 0)', '0'])
    expect(
      await page.evaluate(`app.overrides.restore(), getComputedStyle(document.querySelector('h1')).color`),
    ).toBe('rgb(1, 1, 1)')
  })

  it("stay until the script's last module is restored", async () => {
    const page = await open(rspack)
    const restore = (path) =>
      page.evaluate((id) => app.overrides.restore([id]), apps.get(rspack).manifest.modules[path].id)
    await page.apply({ ...card('one'), 'src/views/labels.json': '{}', ...theme(5) })
    await restore('src/views/card')
    expect(await page.css('h1')).toBe('rgb(5, 0, 0)')
    await restore('src/views/labels.json')
    expect(await page.css('h1')).toBe('rgb(1, 1, 1)')
  })
})

it('works inline, whatever its strings hold, under a strict CSP with Trusted Types', async () => {
  const text = '</script><!--<script> “é” 😀'
  const folder = { ...card(text), 'theme.css': `h1 { color: rgb(5, 0, 0) } h1::after { content: "${text}" }` }
  const page = await open(rspack, {
    before: await scriptFor(folder, apps.get(rspack).manifest),
    csp: TRUSTED,
  })
  expect([await page.text(), await page.css('h1'), page.problems]).toEqual([text, 'rgb(5, 0, 0)', []])
  expect(await page.evaluate(`getComputedStyle(document.querySelector('h1'), '::after').content`)).toBe(
    `"${text}"`,
  )
})

describe('loadOverrides', () => {
  const compiled = (folder) => scriptFor(folder, apps.get(rspack).manifest)
  const integrityOf = (text) => `sha384-${createHash('sha384').update(text).digest('base64')}`
  const lazyCard = {
    'src/views/card.tsx': `import Details from './details'; export default () => <article><Details /></article>`,
  }

  /** Gives what the app first showed. */
  async function boot(script, options = {}, csp = undefined) {
    apps.get(rspack).site.routes['/tenant.js'] = script
    const page = await open(rspack, { query: '?manual', csp })
    const result = await page.evaluate(async (given) => {
      const { ok, error } = await app.loadOverrides('/tenant.js', given)
      app.start()
      return { ok, error: error?.message, first: document.querySelector('article').textContent }
    }, options)
    return { page, ...result, reported: await page.errors() }
  }

  it('lets the app start with the override, with a nonce and an integrity hash, under Trusted Types', async () => {
    const script = await compiled(card('mine'))
    const { page, ...result } = await boot(script, { nonce: 'abc', integrity: integrityOf(script) }, TRUSTED)
    expect(result).toMatchObject({ ok: true, first: 'mine', reported: [] })
    expect(page.problems).toEqual([])
  })

  it('waits for the chunks that the script needs', async () => {
    expect(await boot(await compiled(lazyCard))).toMatchObject({ ok: true, first: 'until 3' })
  })

  it.each([
    ['is missing', () => [undefined], /did not load/],
    ['is not JavaScript', () => ['<!doctype html>'], /did not run: .*SyntaxError/],
    [
      'has another hash',
      async () => [await compiled(card('mine')), { integrity: integrityOf('') }],
      /integrity/,
    ],
    ['has no nonce', async () => [await compiled(card('mine')), {}, STRICT], /CSP/],
    [
      'throws',
      async () => [await compiled({ 'src/views/card.tsx': 'throw new Error("bad")' })],
      /^src\/views\/card.tsx failed: Error: bad$/,
    ],
  ])('gives the stock app and one error if the script %s', async (_, args, message) => {
    const { ok, error, first, reported } = await boot(...(await args()))
    expect([ok, first, reported]).toEqual([false, expect.stringContaining('Tea'), [error]])
    expect(error).toMatch(message)
  })

  it.each([
    ['compiled', () => compiled(card('late'))],
    ['hand-written', () => `document.querySelector('article').textContent = 'late'`],
  ])('never runs a %s script that timed out', async (_, source) => {
    let arrive
    const { page, ...result } = await boot(new Promise((resolve) => (arrive = resolve)), { timeout: 50 })
    expect(result).toMatchObject({ ok: false, reported: [expect.stringContaining('more than 50 ms')] })
    arrive(await source())
    await page.waitForFunction(() => performance.getEntriesByName(`${location.origin}/tenant.js`).length)
    await page.waitForTimeout(100)
    expect(await page.text()).toContain('Tea')
  })

  it('does not apply a script whose chunk came too late', async () => {
    const { site, manifest } = apps.get(rspack)
    site.routes['/tenant.js'] = await compiled(lazyCard)
    const page = await open(rspack)
    const held = []
    await page.route(/^(?!.*tenant).*\.js$/, (route) => held.push(route))
    await page.clock.install()
    const result = page.evaluate(() =>
      app.loadOverrides('/tenant.js', { timeout: 60_000 }).then(({ ok }) => ok),
    )
    await expect.poll(() => held.length).toBeGreaterThan(0)
    await page.clock.fastForward(60_000)
    expect(await result).toBe(false)
    await page.unroute(/^(?!.*tenant).*\.js$/)
    await Promise.allSettled(held.map((route) => route.continue()))
    await page.evaluate(
      (id) => app.overrides.require.load(id).then(() => {}),
      manifest.modules['src/views/details'].id,
    )
    expect([await page.text(), await page.errors()]).toEqual([
      expect.stringContaining('Tea'),
      [expect.stringContaining('took more')],
    ])
  })
})

it('compiles in the browser, under a strict CSP, to the same script as in Node', async () => {
  const { site, manifest } = apps.get(rspack)
  const entryPoints = [join(repository, 'dist/compiler.js')]
  const bundle = await esbuild({ entryPoints, bundle: true, minify: true, write: false, format: 'esm' })
  site.routes['/compiler.js'] = bundle.outputFiles[0].text
  const page = await open(rspack, { csp: STRICT, before: `compiler = import('/compiler.js')` })
  const folder = { ...ejectAll(manifest), 'theme.css': 'h1 { color: red }' }
  const result = await page.evaluate(
    async ([files, text]) => {
      const { compile, parseManifest } = await globalThis.compiler
      return compile(files, { manifest: parseManifest(new TextEncoder().encode(text)) })
    },
    [folder, JSON.stringify(manifest)],
  )
  expect(result).toEqual(await compile(folder, { manifest }))
})
