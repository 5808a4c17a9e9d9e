import { once } from 'node:events'
import { existsSync } from 'node:fs'
import { createServer } from 'node:http'
import { createRequire } from 'node:module'
import { extname, join } from 'node:path'
import { text } from 'node:stream/consumers'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { launchChromium } from '../support/browser.js'
import { files, forkOfCard } from './server-app.js'
import { compile, visit } from './servers.js'
import { install, INSTALL_TIMEOUT } from './support.js'

const RED = 'rgb(255, 0, 0)'
const ENTRIES = { vite: 'server.js', webpack: 'server.cjs', 'vite-vue': 'server.js' }

let app, browser

beforeAll(async () => {
  const dependencies = {
    '@vitejs/plugin-vue': '6.1.1',
    'css-loader': '7.1.5',
    'esbuild-loader': '4.4.0',
    'mini-css-extract-plugin': '2.10.2',
    react: '19.3.1',
    'react-dom': '19.3.1',
    terser: '5.51.4',
    vite: '8.4.4',
    vue: '3.5.48',
    webpack: '5.113.0',
  }
  app = await install('shop', dependencies, { type: 'module' })
  app.write(files)
  await app.run('vite build --outDir vite/client')
  await app.run('vite build --outDir vite/server --ssr src/server.jsx')
  await app.run('vite build -c vue.js --outDir vite-vue/client')
  await app.run('vite build -c vue.js --outDir vite-vue/server --ssr vue/server.js')
  await app.run('node webpack.js')
  browser = await launchChromium()
}, INSTALL_TIMEOUT)

afterAll(() => browser?.close())

async function tenantOf(name, build, folder, flags = '') {
  const script = await compile(app, name, folder, `--manifest ${build}/client ${flags}`)
  return { name, script, url: `/${name}.js` }
}

/** Its `errors` are what `onError` was told. */
function open(build, options) {
  const { createRenderer } = createRequire(join(app.root, 'package.json'))('unplugin-overrides/server')
  const errors = []
  const renderer = createRenderer({
    entry: join(app.root, build, 'server', ENTRIES[build]),
    manifest: join(app.root, build, 'client/overrides.manifest.json'),
    timeout: 60_000,
    onError: (error, tenant) => errors.push(`${tenant}: ${error.message}`),
    ...options,
  })
  onTestFinished(() => renderer.close())
  return { ...renderer, errors }
}

/** Serves a tenant's page. `/plain` is the same with no JavaScript, as a visitor first sees it. */
async function serve(build, tenant) {
  const renderer = open(build)
  const server = createServer(async ({ url }, response) => {
    const file = url === tenant.url ? `scripts${url}` : `${build}/client${url}`
    const type = { '.js': 'text/javascript', '.css': 'text/css' }[extname(url)]
    if (type)
      return response.setHeader('content-type', type).end(existsSync(join(app.root, file)) && app.read(file))
    const { output, head } = await renderer.render(tenant, { user: 'ann' })
    response.setHeader('content-type', 'text/html')
    if (url === '/plain') response.setHeader('content-security-policy', "script-src 'none'")
    response.write(
      `<!doctype html><head><link rel="stylesheet" href="/client.css">${head}</head><div id="app">`,
    )
    for await (const chunk of output) response.write(chunk)
    const watch = `window.first = card.firstChild; window.cardChanges = 0
      new MutationObserver(() => cardChanges++)
      .observe(card, { subtree: true, childList: true, characterData: true })`
    response.end(`</div><script>${watch}</script><script type="module" src="/client.js"></script>`)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  return { url: `http://127.0.0.1:${server.address().port}`, errors: renderer.errors }
}

async function expectNoFlash(build, tenant) {
  const { url, errors } = await serve(build, tenant)
  const plain = await visit(browser, `${url}/plain`)
  expect(errors).toEqual([])
  expect(await plain.textContent('#card p')).toBe('acme ann')
  expect(await plain.styleOf('#card', 'color')).toBe(RED)

  const page = await visit(browser, url)
  await page.click('button')
  await page.waitForSelector('button:text("1")')
  expect(await page.evaluate(() => [window.first.isConnected, window.first.textContent])).toEqual([
    true,
    'acme ann',
  ])
  expect(await page.evaluate(() => window.cardChanges)).toBe(1)
  expect(await page.styleOf('#card', 'color')).toBe(RED)
  expect(await page.locator('style[data-overrides]').count()).toBe(0)
  expect(page.problems).toEqual([])
}

describe.each(['vite', 'webpack'])('a React server built by %s', (build) => {
  let acme, bolt
  beforeAll(async () => {
    const folder = (name) => ({
      'src/views/card.jsx': forkOfCard(name),
      'src/views/offer.jsx': files['src/views/offer.jsx'].replace('stock', name),
    })
    acme = await tenantOf('acme', build, {
      ...folder('acme'),
      'src/views/card.module.css': `.card { color: ${RED} }`,
    })
    bolt = await tenantOf('bolt', build, folder('bolt'), '--minify')
  })

  it("sends a tenant's HTML and styles, and the page hydrates without changing", () =>
    expectNoFlash(build, acme))

  it('keeps interleaved requests apart, as text and as streams', async () => {
    const { render, errors } = open(build)
    const requests = Array.from({ length: 36 }, async (_, at) => {
      const tenant = [acme, bolt, null][at % 3]
      const as = ['text', 'stream', 'response', 'stream'][at % 4]
      const { output } = await render(tenant, { user: `u${at}`, delay: (at * 37) % 50, as })
      const html = as === 'text' ? output : await text(output.body ?? output)
      const name = tenant?.name ?? 'stock'
      expect([...new Set(html.match(/acme|bolt|stock/g))]).toEqual([name])
      expect(html).toContain(`${name} u${at}<`)
      if (as !== 'text') expect(html).toContain(`${name} offer`)
    })
    await Promise.all(requests)
    expect(errors).toEqual([])
  })
})

it("sends a Vue tenant's HTML and scoped styles, from the browser's script", async () => {
  const fork = files['vue/views/Card.vue'].replace('stock', 'acme').replace('rgb(0, 0, 255)', RED)
  const tenant = await tenantOf('vue-acme', 'vite-vue', { 'vue/views/Card.vue': fork }, '--config vue.js')
  await expectNoFlash('vite-vue', tenant)
})

describe('a script that fails', () => {
  let faulty
  /** The script is one fork, which does as the text before it says. */
  const doing = (fault) => ({ ...faulty, script: `globalThis.fault = '${fault}';${faulty.script}` })

  beforeAll(async () => {
    const fork = forkOfCard('acme', `if (globalThis.fault === 'load') throw new Error('No window')`).replace(
      'const id',
      `if (globalThis.fault === 'render') throw new Error('No user')
      while (globalThis.fault === 'loop');
      if (globalThis.fault === 'exit') globalThis.process.exit(3)
      for (const all = []; globalThis.fault === 'memory'; ) all.push(new Array(1e5).fill(0))
      $&`,
    )
    faulty = await tenantOf('faulty', 'vite', {
      'src/views/card.jsx': fork,
      'a.css': 'p::after { content: "</style><b>" }',
    })
  })

  it.each([
    ['throws as it loads', () => doing('load'), /No window/],
    ['throws as it renders', () => doing('render'), /No user/],
    ['ends its thread', () => doing('exit'), /code 3/],
    ['never returns', () => doing('loop'), /more than 3000 ms/, { timeout: 3000 }],
    ['takes too much memory', () => doing('memory'), /memory/, { memory: 64 }],
    ['is no JavaScript', () => ({ ...faulty, script: '<html>' }), /Unexpected token/],
    [
      'is for another app',
      () => ({ ...faulty, script: faulty.script.replace('"shop"', '"blog"') }),
      /No app/,
    ],
  ])('gives the stock page and tells onError, if it %s', async (_, tenant, message, options) => {
    const { render, errors } = open('vite', options)
    const { output, head, overridden } = await render(tenant(), { user: 'ann' })
    expect(await text(output)).toContain('stock ann')
    expect({ head, overridden }).toEqual({ head: '<script src="/faulty.js"></script>', overridden: false })
    await expect.poll(() => errors[0]).toMatch(message)
  })

  it('is not tried again for each request, while a new version is', async () => {
    const { render, errors } = open('vite')
    const isOverridden = async (tenant) => (await render(tenant, { as: 'text' })).overridden
    for (const _ of [1, 2, 3]) expect(await isOverridden(doing('load'))).toBe(false)
    expect(errors).toHaveLength(1)
    expect(await isOverridden(faulty)).toBe(true)
  })

  it('is not blamed for a fault of the app', async () => {
    const { render, errors } = open('vite')
    await expect(render(faulty, { as: 'fault' })).rejects.toThrow('The app is at fault')
    expect(errors).toEqual([])
  })

  it('cannot break out of the head with its styles or its URL', async () => {
    const { head } = await open('vite').render({ ...faulty, url: '/a"><b>.js', nonce: 'n1' }, { as: 'text' })
    const page = await browser.newPage()
    await page.setContent(`<head>${head}</head><p></p>`)
    expect(await page.locator('b').count()).toBe(0)
    expect(await page.$eval('p', (p) => getComputedStyle(p, '::after').content)).toBe('"</style><b>"')
    expect(await page.$$eval('style, script', (all) => all.map(({ nonce }) => nonce))).toEqual(['n1', 'n1'])
  })
})

it('keeps at most `maxTenants` alive, and frees the others', async () => {
  const ballast = 'globalThis.ballast = new Uint8Array(48 * 2 ** 20).fill(1)'
  await tenantOf('heavy', 'vite', { 'src/views/card.jsx': forkOfCard('heavy', ballast) })
  const { mostAlive, grown, overridden } = JSON.parse(await app.run('node memory.js'))
  expect({ mostAlive, overridden }).toEqual({ mostAlive: 2, overridden: 10 })
  // Ten that stayed would be 480 MB.
  expect(grown).toBeLessThan(96)
})

it('refuses bad input, with the remedy', async () => {
  expect(() => open('vite', { entry: 'nowhere.js' })).toThrow(/nowhere\.js, which does not exist/)
  expect(() => open('vite', { maxTenants: 0 })).toThrow('`maxTenants` must be a whole number')
  await expect(open('vite').render({ name: 'a', script: '', url: 'a.js' })).rejects.toThrow('starts with "/"')
})
