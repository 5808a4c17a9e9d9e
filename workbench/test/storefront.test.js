import { writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { bundlers } from '../../playground/build/bundlers.ts'
import { readCustomers } from '../../playground/build/customers.ts'
import { buildStorefront, storefrontPage } from '../../playground/build/storefront.ts'
import { serve } from '../../playground/serve.ts'
import { startPlaygroundWorkbench } from '../../playground/workbench.ts'
import { launchChromium } from '../../test/support/browser.js'
import { scratchFolder } from '../../test/support/project.js'
import { drive } from './support/server.js'

let folder, build, customers
beforeAll(async () => {
  folder = scratchFolder()
  const rspack = bundlers.find(({ id }) => id === 'rspack')
  ;[build, customers] = await Promise.all([buildStorefront(rspack, folder), readCustomers()])
})

it('keeps what people did over a restart, and has a page for a tenant that they made', async () => {
  const [kept, deleted, unfinished] = customers
  const options = { database: join(scratchFolder(), 'workbench.db'), port: 0 }
  const first = await startPlaygroundWorkbench(options)
  onTestFinished(first.close)
  const broken = { ...unfinished, files: { 'a.css': 'a {' } }
  await expect(first.load(build.manifest, [kept, deleted, broken])).rejects.toMatchObject({
    problems: [{ file: 'a.css' }],
  })
  const before = drive(first.url, first.token)
  await before.client.deleteTenant(deleted.id)
  await before.upload({ manifest: { ...build.manifest, release: 'newer' } })
  const { items: tokens } = await before.client.tokens()
  await first.close()

  const second = await startPlaygroundWorkbench(options)
  onTestFinished(second.close)
  await second.load(build.manifest, [kept, deleted, unfinished])
  const { client } = drive(second.url, first.token)
  expect([second.token, (await client.tokens()).items]).toEqual([first.token, tokens])
  expect((await client.me()).release).toBe('newer')
  expect(
    Object.fromEntries((await client.tenants()).items.map(({ id, published }) => [id, published])),
  ).toEqual({
    [kept.id]: 1,
    [unfinished.id]: 2,
  })

  const site = await serve(folder, 0, (path) => second.pageFor(path, [build]))
  onTestFinished(site.close)
  expect(await (await fetch(`${site.url}rspack/made-here.html?a`)).text()).toContain(
    client.scriptUrl('made-here', build.manifest.release),
  )
  expect((await fetch(`${site.url}other/made-here.html`)).status).toBe(404)
})

it("boots the playground's storefronts in Chromium, and follows publishes and the switch", async () => {
  const [workbench, site, browser] = await Promise.all([
    startPlaygroundWorkbench({ database: join(scratchFolder(), 'workbench.db'), port: 0 }),
    serve(folder),
    launchChromium(),
  ])
  onTestFinished(() => browser.close().then(() => Promise.all([site.close(), workbench.close()])))
  await workbench.load(build.manifest, customers)
  const { client, ship } = drive(workbench.url, workbench.firstToken)
  for (const customer of customers)
    writeFileSync(
      join(folder, `${customer.id}.html`),
      storefrontPage(build, workbench.overridesUrl(customer, build)),
    )

  const page = await browser.newPage()
  async function nameOf(id) {
    await page.goto(`${site.url}${id}.html`)
    return page.getByRole('heading', { level: 1 }).textContent()
  }
  const scripts = []
  page.on('request', (request) => /scripts.*\.js$/.test(request.url()) && scripts.push(request.url()))
  const stock = await nameOf('index')
  for (const { id, name } of customers) {
    const reported = page.waitForResponse(
      (response) =>
        response.request().method() === 'POST' &&
        (id !== 'wobbly-shelf' || response.request().postDataJSON().failed),
    )
    expect(await nameOf(id)).toBe(id === 'cracked-pot' ? stock : name)
    await reported
  }
  expect(scripts).toEqual(customers.map((customer) => workbench.overridesUrl(customer, build)))

  const failing = async () =>
    (await client.report(build.manifest.release, { status: 'failing' })).items.map(({ tenant }) => tenant)
  await expect.poll(failing, { timeout: 30_000 }).toEqual(['cracked-pot', 'wobbly-shelf'])
  const placeOf = async (id) =>
    (await client.health(id)).publications[0].errors.map(({ file, line }) => `${file}:${line}`)
  expect([await placeOf('cracked-pot'), await placeOf('wobbly-shelf')]).toEqual([
    ['src/pricing.ts:2'],
    ['src/views/card.tsx:16'],
  ])

  const [first, second] = customers
  const renamed = (customer, name) => {
    const files = Object.entries(customer.files).map(([path, text]) => [
      path,
      text.replace(customer.name, name),
    ])
    return { ...customer, files: Object.fromEntries(files) }
  }
  await ship(first.id, renamed(first, 'Published').files)
  await workbench.load(build.manifest, [renamed(first, 'From disk'), renamed(second, 'From disk')])
  expect([await nameOf(first.id), await nameOf(second.id)]).toEqual(['Published', 'From disk'])

  await client.setEnabled(false)
  expect(await nameOf(first.id)).toBe(stock)
  await client.setEnabled(true)

  await page.goto(site.url)
  await page.evaluate(
    async (address) => {
      const { url, integrity } = await (await fetch(address)).json()
      const attributes = { src: new URL(url, address), integrity, crossOrigin: 'anonymous' }
      document.head.append(Object.assign(document.createElement('script'), attributes))
    },
    workbench.overridesUrl(first, build).replace(/js$/, 'json'),
  )
  await page.getByRole('heading', { name: 'Published' }).waitFor()
})
