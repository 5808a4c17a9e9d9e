// A widget in a shadow root, in Chromium: where its styles go, and several copies of it on one page.
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { serve } from '../compiler/site.js'
import { copyApp, options, storedText } from '../promises/stored.js'
import { launchChromium } from '../support/browser.js'
import { rspack, webpack } from '../support/bundlers.js'
import { createProject, writeFiles } from '../support/project.js'
import { rollup } from '../support/rollup-likes.js'
import { script } from '../toolchains/small-app.js'
import { BLACK, BLUE, FONTS, RED, buildWidget, tenant } from './widget.js'

let browser, context
beforeAll(async () => {
  browser = await launchChromium()
  context = await browser.newContext()
})
afterAll(() => browser.close())

/** The page has a `.card` of its own. An uncaught error fails the test. */
async function open(site, tags) {
  site.routes['/'] = `<!doctype html><body><p class="card">page</p>${tags}`
  const page = Object.assign(await context.newPage(), { warnings: [] })
  const errors = []
  page.on('pageerror', (error) => errors.push(error))
  page.on('console', (message) => message.type() === 'warning' && page.warnings.push(message.text()))
  onTestFinished(async () => {
    await page.close()
    expect(errors).toEqual([])
  })
  await page.goto(site.url, { waitUntil: 'domcontentloaded' })
  return page
}

async function serveForTest(folder) {
  const site = await serve(folder)
  onTestFinished(site.close)
  return site
}

const tag = (name, attributes = '') => `<script src="/${name}.js" ${attributes}></script>`
const pageStyle = (page, name = 'color') =>
  page.$eval('.card', (card, property) => getComputedStyle(card).getPropertyValue(property), name)
const shown = (page) => page.evaluate(() => copies.map(({ view }) => view?.shows()))

describe.each([webpack, rollup])('a widget built by $name', (bundler) => {
  let site, build
  beforeAll(async () => {
    build = await buildWidget(bundler)
    site = await serve(build.folder)
    site.routes['/acme.js'] = await script(build, tenant('acme', RED))
    site.routes['/beta.js'] = await script(build, tenant('beta', BLUE))
  })
  afterAll(() => site.close())
  const apply = async (page, folder) => page.evaluate(await script(build, folder))

  it.each([
    ['before', tag('acme') + tag('main')],
    ['after', tag('main') + tag('acme')],
  ])('gets the styles of a script that comes %s it, and the page gets none', async (_, tags) => {
    const page = await open(site, tags)
    expect([await shown(page), await pageStyle(page)]).toEqual([[`acme ${RED}`], BLACK])
    await page.addScriptTag({ url: '/beta.js' })
    expect([await shown(page), await pageStyle(page)]).toEqual([[`beta ${BLUE}`], BLACK])
    await page.evaluate(() => copies[0].overrides.restore())
    expect(await shown(page)).toEqual([`stock ${BLACK}`])
    expect(await page.evaluate(() => [copies[0].mount().shows(), copies[0].errors])).toEqual([
      `stock ${BLACK}`,
      [],
    ])
  })

  it('styles each of several roots until it is undone, and the page when there is none', async () => {
    const page = await open(site, tag('acme') + tag('main', 'data-manual="1"'))
    const steps = await page.evaluate(() => {
      const [{ mount, overrides }] = copies
      const frame = document.body.appendChild(document.createElement('iframe'))
      const views = [mount(), mount(), mount(frame.contentDocument)]
      const colours = () => [
        ...views.map(({ style }) => style('color')),
        getComputedStyle(document.querySelector('.card')).color,
      ]
      const after = (step) => (step(), colours())
      const again = overrides.styleRoot(views[0].root)
      let undoPage
      return [
        colours(),
        after(() => (again(), again(), views[1].undo())),
        after(() => (undoPage = overrides.styleRoot(document))),
        after(undoPage),
        after(() => views.forEach(({ undo }) => undo())),
      ]
    })
    expect(steps).toEqual([
      [RED, RED, RED, BLACK],
      [RED, BLACK, RED, BLACK],
      [RED, BLACK, RED, RED],
      [RED, BLACK, RED, BLACK],
      [BLACK, BLACK, BLACK, RED],
    ])
  })

  it('gets fonts, registered properties and the rules for :root, and the page only the first two', async () => {
    const page = await open(site, tag('main'))
    const families = () => page.evaluate(() => [...document.fonts].map(({ family }) => family).sort())
    const request = page.waitForRequest('**/brand.woff2')
    await apply(page, { 'theme.css': FONTS })
    const styles = await page.evaluate(() => {
      const [{ view }] = copies
      view.root.host.className = 'dark'
      return ['color', 'margin-left', 'top', 'left'].map(view.style)
    })
    expect(styles).toEqual([RED, '7px', '1px', '3px'])
    await request
    expect(await families()).toEqual(['Brand', 'Inner'])
    expect([await pageStyle(page, '--brand'), await pageStyle(page, 'top')]).toEqual(['', 'auto'])
    await page.evaluate(() => copies[0].overrides.restore())
    expect(await families()).toEqual([])
  })

  it("puts the rules for a CSS module right after that module's own, in the root", async () => {
    const page = await open(site, tag('main'))
    await apply(page, { 'src/views/card.module.css': '.title { margin-top: 9px; padding-top: 9px }' })
    const sizes = () => page.evaluate(() => ['margin-top', 'padding-top'].map(copies[0].view.style))
    expect(await sizes()).toEqual(['9px', '2px'])
    await page.evaluate(() => copies[0].view.undo())
    expect(await sizes()).toEqual(['1px', '2px'])
  })

  it('is told when it gives styleRoot an element', async () => {
    const page = await open(site, tag('main'))
    await expect(page.evaluate(() => copies[0].overrides.styleRoot(document.body))).rejects.toThrow(
      /HTMLBodyElement.*a shadow root or a document/,
    )
  })

  it('gives each copy what it loads, and nothing that another copy loads', async () => {
    // The first copy's script arrives when the second has started, and the second's before the third does.
    let release
    site.routes['/slow-acme.js'] = new Promise((resolve) => (release = resolve))
    const page = await open(
      site,
      tag('main', 'data-script="/slow-acme.js"') + tag('main', 'data-script="/beta.js"'),
    )
    await page.evaluate(() => copies[1].ready)
    await page.addScriptTag({ url: '/main.js' })
    release(site.routes['/acme.js'])
    await page.evaluate(() => copies[0].ready)
    await page.addScriptTag({ url: '/main.js' })
    expect(await shown(page)).toEqual([`acme ${RED}`, `beta ${BLUE}`, `stock ${BLACK}`, `stock ${BLACK}`])

    await page.evaluate(() => copies[0].loadOverrides('/beta.js'))
    await page.evaluate(() => copies[1].overrides.restore())
    expect(await shown(page)).toEqual([`beta ${BLUE}`, ...Array(3).fill(`stock ${BLACK}`)])
    expect([await pageStyle(page), page.warnings]).toEqual([BLACK, []])
  })

  it('gives a script to the copy that its tag names, and one with no name to all', async () => {
    const page = await open(
      site,
      tag('acme', 'data-overrides-for="left"') +
        tag('beta', 'data-overrides-for="right"') +
        tag('main', 'id="right" defer') +
        tag('main', 'id="left" defer') +
        tag('main', 'id="late" defer'),
    )
    expect(await shown(page)).toEqual([`beta ${BLUE}`, `acme ${RED}`, `stock ${BLACK}`])
    await page.addScriptTag({ url: '/acme.js' })
    expect(await shown(page)).toEqual(Array(3).fill(`acme ${RED}`))
  })

  it('takes a late script by its name, and warns of a name that no copy has', async () => {
    const page = await open(
      site,
      tag('main', 'id="left"') +
        tag('main') +
        tag('acme', 'data-overrides-for="left"') +
        tag('beta', 'data-overrides-for="typo"'),
    )
    expect(await shown(page)).toEqual([`acme ${RED}`, `stock ${BLACK}`])
    await expect
      .poll(() => page.warnings, { timeout: 20_000 })
      .toEqual([expect.stringContaining('id="typo"')])
  })
})

describe('a script from before styleRoot', () => {
  let site
  beforeAll(async () => {
    const root = writeFiles(copyApp(), {
      'src/widget.js': `import { loadOverrides, overrides } from 'unplugin-overrides/runtime'
        import './index.js'
        const errors = []
        overrides.on('error', (error) => errors.push(error.message))
        overrides.styleRoot(document.createElement('div').attachShadow({ mode: 'open' }))
        ;(globalThis.copies ??= []).push({ loadOverrides, errors, frame: app.frame })`,
    })
    site = await serve((await rspack.build(root, { options, entry: './src/widget.js' })).folder)
    site.routes['/old.js'] = storedText('acme.js')
    site.routes['/unstyled.js'] = storedText('acme.js').replace(/styles: ?\[\[.*?\]\]/s, 'styles: []')
  })
  afterAll(() => site.close())
  const told = [expect.stringMatching(/styles go to the page. Compile them again/)]

  it.each([
    ['says that its styles go to the page, if it came early', tag('old') + tag('main'), told],
    ['says so if it came late', tag('main') + tag('old'), told],
    ['says nothing if it has no styles', tag('unstyled') + tag('main'), []],
  ])('%s', async (_, tags, errors) => {
    const page = await open(site, tags)
    await expect.poll(() => page.evaluate(() => copies[0].frame().title), { timeout: 20_000 }).toBe('Acme')
    expect(await page.evaluate(() => copies[0].errors)).toEqual(errors)
  })

  it('reaches only the copy that loads it', async () => {
    const page = await open(site, tag('main') + tag('main'))
    await page.evaluate(() => copies[0].loadOverrides('/old.js', { timeout: 60_000 }))
    expect(await page.evaluate(() => copies.map(({ frame }) => frame().title))).toEqual(['Acme', 'Shop'])
  })
})

it.each([webpack, rspack])(
  'gives what one entry loads to the other entries of a $name build',
  async (bundler) => {
    const entry = `import { loadOverrides } from 'unplugin-overrides/runtime'
    import { text } from './view.js'
    ;(globalThis.copies ??= []).push({ loadOverrides, view: { shows: () => text() } })`
    const root = createProject({
      'src/a.js': entry,
      'src/b.js': entry,
      'src/view.js': "export const text = () => 'stock'",
    })
    const build = await bundler.build(root, {
      options: { expose: 'src/view.js' },
      entry: { a: './src/a.js', b: './src/b.js' },
    })
    const site = await serveForTest(build.folder)
    site.routes['/acme.js'] = await script(build, { 'src/view.js': "export const text = () => 'acme'" })
    const page = await open(site, tag('a') + tag('b') + tag('a'))
    await page.evaluate(() => copies[0].loadOverrides('/acme.js', { timeout: 60_000 }))
    await page.addScriptTag({ url: '/b.js' })
    expect(await shown(page)).toEqual(['acme', 'acme', 'stock', 'acme'])
  },
)

it('tells a host with no plugin that a federated remote changed', async () => {
  const federation =
    (settings) =>
    ({ container }) => ({ plugins: [new container.ModuleFederationPlugin(settings)] })
  const remote = await webpack.build(
    createProject({ 'src/index.js': '', 'src/cart.js': "export const cart = () => 'stock'" }),
    {
      options: { expose: 'src/cart.js', namespace: 'cart' },
      config: federation({ name: 'cart', filename: 'remote.js', exposes: { './cart': './src/cart.js' } }),
    },
  )
  const host = await webpack.build(
    createProject({
      'src/index.js': `import { onChangeIn } from 'unplugin-overrides/runtime'
        let remote
        const render = () => (document.querySelector('.card').textContent = remote.cart())
        globalThis.stop = onChangeIn('cart', render)
        globalThis.ready = import('cart/cart').then((exports) => ((remote = exports), render()))`,
    }),
    { options: false, config: federation({ remotes: { cart: 'cart@/remote.js' } }) },
  )
  const site = await serveForTest(remote.folder)
  site.routes['/host.js'] = host.read('main.js')
  const page = await open(site, tag('host'))
  await page.evaluate(() => ready)
  const after = async (text) => {
    await page.evaluate(await script(remote, { 'src/cart.js': `export const cart = () => '${text}'` }))
    return page.textContent('.card')
  }
  expect([await page.textContent('.card'), await after('acme')]).toEqual(['stock', 'acme'])
  await page.evaluate(() => stop())
  expect(await after('unheard')).toBe('acme')
})
