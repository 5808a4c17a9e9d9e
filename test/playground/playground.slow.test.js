import { readdirSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { gzipSync } from 'node:zlib'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { check, compile, eject } from '../../dist/compiler.js'
import { moduleId } from '../../dist/index.js'
import { bundlers } from '../../playground/build/bundlers.ts'
import { offerNextRelease } from '../../playground/build/next-release.ts'
import { buildSite } from '../../playground/build/site.ts'
import { NEXT_RELEASE_URL } from '../../playground/report.ts'
import { serve } from '../../playground/serve.ts'
import { launchChromium } from '../support/browser.js'
import { scratchFolder } from '../support/project.js'
import { shopIn } from './shop.js'

const CART = ['Morning mug × 2', 'Round teapot × 1']
const STOCK_BACKGROUND = 'rgb(251, 248, 243)'

let browser, server, report, storefronts

beforeAll(async () => {
  const folder = scratchFolder()
  ;({ report, storefronts } = await buildSite(folder))
  const nextRelease = offerNextRelease(
    folder,
    storefronts.find(({ bundler }) => bundler.id === 'rspack'),
    report.customers,
  )
  server = await serve(folder, 0, (path) => (path === NEXT_RELEASE_URL ? nextRelease() : undefined))
  browser = await launchChromium()
})

afterAll(() => Promise.all([browser?.close(), server?.close()]))

/** `problems` collects uncaught errors, failed responses and requests that leave the site. */
async function newPage(width = 1440) {
  const page = await browser.newPage({ viewport: { width, height: 900 }, baseURL: server.url })
  const problems = []
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('request', (request) => request.url().startsWith(server.url) || problems.push(request.url()))
  page.on('response', (response) => response.status() < 400 || problems.push(response.url()))
  return { page, problems }
}

async function fillCart(shop) {
  for (const product of ['Morning mug', 'Morning mug', 'Round teapot']) await shop.add(product)
}

it('is one release, whichever bundler built it', () => {
  const releases = storefronts.map(({ manifest }) => manifest.release)
  expect(releases).toEqual(bundlers.map(() => releases[0]))
})

describe('the console', () => {
  let page, problems, shops

  const inEachShop = async (step) => {
    for (const shop of shops) await step(shop)
  }
  const settle = () => inEachShop(({ panel }) => panel.and(page.locator('[aria-busy=false]')).waitFor())
  const region = (name) => page.getByRole('region', { name, exact: true })
  const pick = (group, name) =>
    page.getByRole('radiogroup', { name: group }).getByRole('radio', { name }).check()

  async function apply(name) {
    await page.getByRole('radio', { name }).check()
    await page.getByRole('button', { name: `Apply ${name}` }).click()
    await settle()
  }

  /** Restores, and expects the very page that the visitor had before any override, cart and all. */
  async function restore() {
    await page.getByRole('button', { name: 'Restore originals' }).click()
    await inEachShop(async (shop) => {
      await shop.isNamed('Kiln')
      expect(await shop.snapshot()).toEqual(shop.stock)
      expect(await shop.panel.getByRole('status').textContent()).toMatch(/^Stock shop: 0 of/)
      expect(await shop.panel.getByRole('alert').count()).toBe(0)
    })
  }

  beforeAll(async () => {
    ;({ page, problems } = await newPage())
    await page.goto('/')
    shops = []
    for (const { name } of bundlers) {
      const panel = region(`${name} build`)
      const shop = shopIn(await (await panel.locator('iframe').elementHandle()).contentFrame())
      await fillCart(shop)
      shops.push({ ...shop, panel, stock: await shop.snapshot() })
    }
    await settle()
  })

  afterAll(() => page?.close())

  it('runs every build, side by side', async () => {
    const [left, right] = await Promise.all(shops.map(({ panel }) => panel.boundingBox()))
    expect(right.y).toBe(left.y)
    expect(right.x).toBeGreaterThan(left.x + left.width)
    await inEachShop(async (shop) => {
      expect(await shop.cart()).toEqual(CART)
      expect(await shop.total()).toBe('$113.00')
      await shop.shows('v2.4')
      await shop.frame.getByRole('searchbox').fill('cobalt')
      expect(await shop.products()).toEqual(['Stem vase'])
      await shop.frame.getByRole('searchbox').fill('')
      expect(await shop.products()).toHaveLength(6)
    })
  })

  it('replaces the lazy view before the shop has opened it, and restores it while it is open', async () => {
    await apply('Trade Counter')
    await inEachShop(async (shop) => {
      await shop.isNamed('Trade Counter')
      expect((await shop.frame.locator('article').first().boundingBox()).height).toBeLessThan(60)
      await shop.button('Checkout').click()
      await shop.frame.getByLabel('Purchase order').fill('PO-17')
      await shop.shows('The invoice for PO-17 is due')
      await shop.shows('Morning mug × 2')
    })
    await page.getByRole('button', { name: 'Restore originals' }).click()
    await inEachShop(async (shop) => {
      await shop.isNamed('Kiln')
      expect(await shop.frame.getByLabel('Purchase order').count()).toBe(0)
      await shop.shows('Place order')
      await shop.button('Keep shopping').click()
    })
    await restore()
  })

  it.each([
    { name: 'Fjord Living', text: '4 left', total: '$113.00', background: 'rgb(243, 247, 248)' },
    { name: 'Night Market', text: '$26.25', total: '$101.00', background: 'rgb(21, 18, 31)' },
    { name: 'Maison Argile', text: 'Ajouter', total: '113,00\u00a0€', background: STOCK_BACKGROUND },
  ])('applies and restores $name, and keeps the cart', async ({ name, text, total, background }) => {
    await apply(name)
    await inEachShop(async (shop) => {
      await shop.isNamed(name)
      await shop.shows(text)
      expect(await shop.cart()).toEqual(CART)
      expect(await shop.total()).toBe(total)
      expect(await shop.background()).toBe(background)
      expect(await shop.panel.getByRole('status').textContent()).toMatch(`${name}: `)
    })
    await restore()
  })

  it('leaves nothing of one customer under the next', async () => {
    await apply('Night Market')
    await apply('Maison Argile')
    await inEachShop(async (shop) => {
      await shop.isNamed('Maison Argile')
      expect(await shop.total()).toBe('113,00\u00a0€')
      expect(await shop.background()).toBe(STOCK_BACKGROUND)
    })
    await restore()
  })

  it('shows the error of an override that throws, and the shop goes on as it was', async () => {
    await apply('Night Market')
    await inEachShop((shop) => shop.isNamed('Night Market'))
    const before = await Promise.all(shops.map((shop) => shop.snapshot()))
    await apply('Cracked Pot')
    expect(await Promise.all(shops.map((shop) => shop.snapshot()))).toEqual(before)
    await inEachShop(async (shop) => {
      expect(await shop.panel.getByRole('alert').textContent()).toMatch(
        /Cracked Pot was not applied.*RangeError/,
      )
      await shop.add('Stem vase')
      await shop.isNamed('Night Market')
      expect(await shop.total()).toBe('$149.00')
      await shop.button('Stem vase × 1').click()
    })
    await restore()
  })

  it('gives the stock card to the one product whose new card throws as it renders', async () => {
    await apply('Wobbly Shelf')
    await inEachShop(async (shop) => {
      expect(await shop.panel.getByRole('alert').textContent()).toMatch(/A view threw.*TypeError/)
      expect(await shop.products()).toHaveLength(6)
      expect(await shop.frame.locator('li > div > small').count()).toBe(5)
      expect(await shop.cart()).toEqual(CART)
    })
    await restore()
  })

  it('says so when a script does not load', async () => {
    await page.route('**/customers/*.js', (route) => route.abort())
    await apply('Fjord Living')
    await page.unrouteAll()
    await inEachShop(async ({ panel }) =>
      expect(await panel.getByRole('alert').textContent()).toContain('fjord-living.js did not load'),
    )
    await restore()
  })

  it('shows the files of the chosen customer', async () => {
    const onDisk = (file) =>
      readFileSync(join(import.meta.dirname, '../../playground/customers/night-market', file), 'utf8')
    await page.getByRole('radio', { name: 'Night Market' }).check()
    expect(await region('src/views/price.tsx').textContent()).toBe(onDisk('src/views/price.tsx'))
    await pick('File', 'src/sale.ts')
    expect(await region('src/sale.ts').textContent()).toBe(onDisk('src/sale.ts'))
  })

  it('works by keyboard', async () => {
    await page.getByRole('radio', { name: 'Fjord Living' }).check()
    for (const key of ['ArrowDown', 'ArrowDown', 'Tab', 'Enter']) await page.keyboard.press(key)
    await inEachShop((shop) => shop.isNamed('Maison Argile'))
    for (const key of ['Tab', 'Space']) await page.keyboard.press(key)
    await inEachShop((shop) => shop.isNamed('Kiln'))
  })

  it.each(bundlers.filter(({ hasRegistry }) => hasRegistry))(
    'shows two $name apps collide without the plugin, and work with it',
    async ({ id, name }) => {
      await pick('Bundler of the two apps', name)
      const plain = page.frameLocator(`iframe[src="micro-frontends/${id}/plain/"]`)
      await plain.getByText('Your parcel').waitFor()
      expect(await plain.getByRole('alert').textContent()).toMatch(/reviews app crashed.*is not a function/)
      await region('Without the plugin').getByText('IDs collide').waitFor()

      const namespaced = page.frameLocator(`iframe[src="micro-frontends/${id}/namespaced/"]`)
      await namespaced.getByText('Your parcel').waitFor()
      await namespaced.getByText('Rated 4.6 of 5').waitFor()
      expect(await namespaced.locator('body').evaluate(() => window.sharedChunks.length)).toBe(2)
      expect(await region('With namespaces').locator('dd').allTextContents()).toEqual([
        await moduleId('src/widget', { namespace: 'tracking' }),
        await moduleId('src/widget', { namespace: 'reviews' }),
      ])
    },
  )

  const rowsOf = (name) =>
    region(name)
      .locator('tbody tr')
      .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)))

  it('lists the IDs that the running shops have', async () => {
    const rows = await rowsOf('Module IDs')
    expect(rows).toContainEqual(['src/views/card', ...shops.map(() => 'oaje-Os4')])
    for (const [index, { frame }] of shops.entries()) {
      const running = await frame.evaluate(() => __overrides__.runtimes[0].list().map(({ id }) => id))
      expect(rows.map((row) => row[index + 1]).sort()).toEqual(running.sort())
    }
    await region('Module IDs').getByText(`${rows.length} of ${rows.length} have the same ID`).waitFor()
    await pick('Modules to list', 'All')
    expect((await rowsOf('Module IDs')).map(([path]) => path)).toContain('date-fns/addBusinessDays')
  })

  it('gives the size and the bootstrap of each build', async () => {
    const kB = ({ length }) => `${(length / 1000).toFixed(1)} kB`
    const rows = await rowsOf('Size')
    for (const [index, { bundler, folder, scripts, manifest }] of storefronts.entries()) {
      const main = readFileSync(join(folder, scripts[0]))
      expect(rows[0][index + 1]).toBe(`${kB(gzipSync(main, { level: 9 }))} ${kB(main)}`)
      expect(rows.at(-1)[index + 1]).toMatch(/^\+[1-9][\d.]* kB/)
      await pick('Bundler of the bootstrap', bundler.name)
      const bootstrap = await region(`${bundler.name} bootstrap`).textContent()
      for (const text of ['__overrides__', manifest.release, 'oaje-Os4']) expect(bootstrap).toContain(text)
    }
  })

  it('carries one customer to the next release, and shows another whom only verify catches', async () => {
    await page.getByRole('button', { name: 'Take the release' }).click()
    const outcome = (name) => page.locator(`#next-release [aria-label="${name}"]`)
    await outcome('Fjord Living').getByText('Carried over').waitFor({ timeout: 100_000 })
    expect(await outcome('Fjord Living').innerText()).toContain(
      'merged src/views/product-card.tsx, which was src/views/card.tsx',
    )
    expect(await outcome('Night Market').locator('.failed').allInnerTexts()).toEqual([
      expect.stringMatching(/^verify[^]*"Morning mug".*cannot be read/),
    ])
    const report = await page.getByRole('link', { name: 'Report with screenshots' }).getAttribute('href')
    expect(await (await fetch(server.url + report)).text()).toContain('Night Market')
  })

  it('fits a narrow screen', async () => {
    await page.setViewportSize({ width: 340, height: 700 })
    const overflow = () => document.documentElement.scrollWidth - document.documentElement.clientWidth
    for (const frame of page.frames()) await expect.poll(() => frame.evaluate(overflow)).toBe(0)
  })

  it('stayed on the site, and raised no error but the collision', () => {
    expect(problems.filter((problem) => !problem.includes('showRatings'))).toEqual([])
  })
})

describe.each(bundlers.map((bundler, index) => ({ ...bundler, index })))(
  'the $name shop',
  ({ id, index }) => {
    async function open(url, prepare) {
      const { page, problems } = await newPage(800)
      onTestFinished(() => page.close())
      await prepare?.(page)
      await page.goto(url)
      return { page, problems, shop: shopIn(page) }
    }

    it('boots with the overrides that its HTML names, and never shows the original', async () => {
      const { page, shop } = await open(`${id}/night-market.html`, async (page) => {
        await page.route('**/customers/*.js', (route) => setTimeout(() => route.continue(), 200))
        await page.addInitScript(() => {
          window.names = new Set()
          const record = () => names.add(document.querySelector('h1')?.textContent)
          new MutationObserver(record).observe(document, {
            childList: true,
            characterData: true,
            subtree: true,
          })
        })
      })
      await shop.shows('$26.25')
      expect(await page.evaluate(() => [...names].filter(Boolean))).toEqual(['Night Market'])
    })

    it('boots as the stock shop when its overrides throw', async () => {
      const { shop } = await open(`${id}/cracked-pot.html`)
      await shop.isNamed('Kiln')
      await shop.add('Water jug')
      expect(await shop.total()).toBe('$42.00')
      expect(await shop.background()).toBe(STOCK_BACKGROUND)
    })

    it('shows the stock view for one that threw, and tries again when the overrides change', async () => {
      const { manifest } = storefronts[index]
      const folder = { 'src/views/cart.js': 'export default () => { throw Error("broken") }' }
      const { page, shop } = await open(`${id}/`)
      await fillCart(shop)
      await page.evaluate(() =>
        __overrides__.runtimes[0].on('error', ({ cause }) => (globalThis.thrown = cause.message)),
      )
      await page.addScriptTag({ content: (await compile(folder, { manifest })).script })
      await page.waitForFunction(() => globalThis.thrown === 'broken')
      expect(await shop.cart()).toEqual(CART)
      const mended = { 'src/views/cart.js': "export default () => 'A mended cart'" }
      await page.addScriptTag({ content: (await compile(mended, { manifest })).script })
      await shop.shows('A mended cart')
      await page.evaluate(() => __overrides__.runtimes[0].restore())
      await shop.button('Checkout').waitFor()
      expect(await shop.cart()).toEqual(CART)
    })

    it('is the same with every exposed module forked and unchanged, and takes an order', async () => {
      const { manifest } = storefronts[index]
      const exposed = Object.keys(manifest.modules).filter((path) => manifest.modules[path].exposed)
      const folder = Object.assign({}, ...exposed.map((path) => eject(path, { manifest }).files))
      const { script, diagnostics } = await compile(folder, { manifest })
      expect(diagnostics).toEqual([])

      const tour = async (prepare) => {
        const { page, problems, shop } = await open(`${id}/`, prepare)
        await fillCart(shop)
        const seen = [await shop.snapshot()]
        await shop.button('Checkout').click()
        await shop.shows('Place order')
        seen.push(await shop.snapshot())
        await shop.button('Place order').click()
        await shop.shows('Thank you')
        expect(await shop.cart()).toEqual([])
        expect(problems).toEqual([])
        const modules = await page.evaluate(() => __overrides__.runtimes[0].list())
        return { seen, overridden: modules.filter(({ overridden }) => overridden).length }
      }
      const stock = await tour()
      expect(await tour((page) => page.addInitScript(script))).toEqual({
        ...stock,
        overridden: exposed.length,
      })
    })

    it('holds only the part of date-fns that it imports', () => {
      const { folder } = storefronts[index]
      const code = readdirSync(folder, { recursive: true })
        .filter((file) => file.endsWith('.js'))
        .map((file) => readFileSync(join(folder, file), 'utf8'))
        .join('')
      expect(code).toContain('constructDateFrom')
      expect(code).not.toContain('lessThanXSeconds')
    })

    it('finds every customer up to date', async () => {
      for (const { id: customer, files } of report.customers) {
        const { status, diagnostics } = await check(files, { manifest: storefronts[index].manifest })
        expect({ customer, status, diagnostics }).toEqual({ customer, status: 'fine', diagnostics: [] })
      }
    })
  },
)
