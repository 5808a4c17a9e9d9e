import { createServer } from 'node:http'
import { once } from 'node:events'
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { shopIn } from '../../../test/playground/shop.js'
import { launchChromium } from '../../../test/support/browser.js'
import { scratchFolder } from '../../../test/support/project.js'
import { CARD, cardsOf } from './support/card.js'
import { editorIn, faultsOf } from './support/editor-page.js'
import { buildShop } from './support/shop.js'
import { setStage } from './support/stage.js'

const CARD_STYLES = 'src/views/card.module.css'
const poll = (read) => expect.poll(read, { timeout: 20_000 })

let stage, browser, card, cardSaying, forkSaying

beforeAll(async () => {
  ;[stage, browser] = await Promise.all([setStage(scratchFolder()), launchChromium()])
  ;({ card, cardSaying, forkSaying } = cardsOf(stage.build))
})
afterAll(() => Promise.all([browser?.close(), stage?.close()]))

/** A page in a browser profile of its own. */
async function newPage() {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } })
  onTestFinished(() => context.close())
  return context.newPage()
}

/** With an admin's token, unless `token` is the tenant's own. */
async function openEditor(tenant, token) {
  const page = await newPage()
  const faults = faultsOf(page)
  const editor = editorIn(page)
  await page.goto(`${stage.url}/editor/#token=${token ?? stage.token}`)
  if (!token) await editor.chooseTenant(tenant)
  await editor.pageIs('Showing the draft')
  return { editor, page, faults, shop: shopIn(page.frameLocator('iframe')) }
}

async function firstProductFor(tenant) {
  const page = await newPage()
  await page.goto(`${stage.site.url}/${tenant}`)
  return page.locator('article h3').first().textContent()
}

it('forks the card, shows edits with the cart intact, publishes, and rolls back', async () => {
  await stage.addTenant('story')
  const page = await newPage()
  const faults = faultsOf(page)
  const origins = new Set()
  page.on('request', (request) => origins.add(new URL(request.url()).origin))
  const editor = editorIn(page)
  const shop = shopIn(page.frameLocator('iframe'))

  await page.goto(stage.url)
  await editor.signIn('not-a-token')
  await editor.shows('The token is not known to this workbench')
  await editor.signIn(stage.token)
  await editor.chooseTenant('story')
  await editor.pageIs('Showing the draft')
  await shop.add('Morning mug')
  await shop.add('Morning mug')

  await editor.button('Pick a component in the page').click()
  await editor.pageIs('Click on a part')
  await poll(async () => {
    await shop.frame.locator('h1').hover()
    await shop.button('Add: Stem vase').hover()
    return shop.frame.getByText('src/views/card').count()
  }).toBe(1)
  await shop.add('Stem vase')
  await editor.hasCode('CardProps')
  await editor.button('Fork').click()
  await editor.item('card.tsx').getByText('overridden').waitFor()

  // Line 19 ends with `{product.name}</h3>`.
  await editor.code.getByText('h3', { exact: true }).first().click()
  await page.keyboard.press('End')
  for (let step = 0; step < '</h3>'.length; step++) await page.keyboard.press('ArrowLeft')
  await page.keyboard.type(' (new)')
  await shop.shows('Morning mug (new)')
  expect(await shop.cart()).toEqual(['Morning mug × 2'])

  await editor.setMode('Off')
  await poll(async () => (await shop.products())[0]).toBe('Morning mug')
  await editor.setMode('Draft')
  await shop.shows('Morning mug (new)')
  expect(await shop.cart()).toEqual(['Morning mug × 2'])

  await page.keyboard.press('ControlOrMeta+S')
  await editor.draftIs('Revision 1 is not published')
  expect(await firstProductFor('story')).toBe('Morning mug')
  await editor.publish()
  await editor.draftIs('Revision 1 is published')
  expect(await firstProductFor('story')).toBe('Morning mug (new)')

  await editor.goTo('Fleet', 'Rollback')
  await editor.button('Roll back to this').click()
  await editor.dialog.getByText('{product.name} (new)').waitFor()
  expect((await stage.client.tenant('story')).published).toBe(1)
  await editor.confirm('Apply to 1 tenant')
  expect(await firstProductFor('story')).toBe('Morning mug')
  await editor.goTo('Edit')
  await editor.draftIs('Revision 1 is not published')

  expect(faults).toEqual([])
  expect([...origins].sort()).toEqual([stage.url, stage.site.url].sort())
})

it('takes types from the release, shows faults at their line, and keeps the last good version', async () => {
  await stage.addTenant('faults', forkSaying('published'))
  const { editor, page, shop, faults } = await openEditor('faults', await stage.tokenFor('Grace', 'faults'))
  const problem = (text) => editor.problems.getByRole('button').filter({ hasText: text })
  expect(await editor.button('Fleet').count()).toBe(0)
  expect(page.url()).toBe(`${stage.url}/editor/`)

  await page.keyboard.press('ControlOrMeta+P')
  await poll(() => page.evaluate(() => document.activeElement.ariaLabel)).toBe('Find a module')
  await page.keyboard.type('tsx card')
  await page.keyboard.press('Enter')
  await editor.hasCode('CardProps')
  await page.getByRole('searchbox').clear()

  // Types of React, of an unexposed module, of JSON, and of the original behind the override's own path.
  await editor.write(`import { useState } from 'react'
import { addToCart } from '@/store'
import strings from '@/strings.json'
import Original, { type CardProps } from './card'
export default function Card({ product }: CardProps) {
  const [count] = useState(1)
  return <p tabIndex="1" onClick={() => addToCart(product, count.length)}>good{strings.nope}{false && <Original />}</p>
}`)
  await shop.shows('good')
  await poll(() => editor.problems.locator('.message').allTextContents()).toEqual([
    "Type 'string' is not assignable to type 'number'.",
    "Property 'length' does not exist on type 'number'.",
    expect.stringContaining("Property 'nope' does not exist"),
    expect.stringContaining("Property 'product' is missing"),
  ])
  await editor.code.getByText('addToCart').first().hover()
  await page.locator('.monaco-hover').getByText('takes items out').waitFor()
  await editor.code.click()
  await page.keyboard.press('ControlOrMeta+End')
  await page.keyboard.type('\nstrings.emp')
  await page.locator('.suggest-widget').getByText('tyCart').first().waitFor()
  await page.keyboard.press('Escape')

  await editor.write(cardSaying('last good'))
  await shop.shows('Morning mug last good')
  await editor.write(cardSaying('broken').replaceAll('addToCart', 'addToKart'))
  await editor.pageIs('It does not compile')
  await problem(`${CARD}:2:10 · Compiler`).waitFor()
  await editor.item('card.tsx').getByText('broken').waitFor()
  await editor.button('Publish').click()
  expect(await editor.button('Publish', editor.dialog).isDisabled()).toBe(true)
  await page.keyboard.press('Escape')

  await editor.write(
    cardSaying('thrown').replace('export interface', "throw new Error('<b>Oh no</b>')\nexport interface"),
  )
  await editor.pageIs('It threw. The page keeps the last good version.')
  expect(await problem('Error: <b>Oh no</b>').textContent()).toContain(`${CARD}:8:7`)
  expect((await shop.products())[0]).toBe('Morning mug last good')
  await shop.add('Morning mug')
  await editor.button('Reload the page, keeping the draft').click()
  await shop.shows('Your cart is empty')
  await editor.pageIs('It threw. The page keeps the last good version.')
  expect((await shop.products())[0]).toBe('Morning mug last good')

  // A value that an unexposed module copied as it loaded.
  const startedAs = () => shop.frame.locator('html').getAttribute('data-started-as')
  await editor.write(card)
  await editor.pageIs('Showing the draft')
  await editor.fork('config.ts', 'Wrap')
  await editor.write("export const SHOP_NAME = 'Über Tøpf'\n")
  await shop.isNamed('Über Tøpf')
  await editor.pageIs('src/at-start.ts copied the old version')
  expect(await startedAs()).toBe('Kiln')
  await editor.button('Reload with the draft').click()
  await poll(startedAs).toBe('Über Tøpf')
  await editor.pageIs('Showing the draft')
  expect(faults).toEqual([])
})

it('stops a runaway loop and marks its line, and publishes no guard', async () => {
  await stage.addTenant('loop', forkSaying('first'))
  const { editor, page, shop } = await openEditor('loop')
  await editor.open('card.tsx')
  const looping = cardSaying('never').replace(
    '  return (',
    '  for (let turn = 0; turn < 3; turn) product.id.trim()\n  return (',
  )
  await editor.write(looping)
  const line = looping.split('\n').findIndex((text) => text.includes('turn')) + 1
  await page.getByText(`${CARD}:${line}:`).first().waitFor()
  await page.getByText('This loop was stopped').first().waitFor()
  expect((await shop.products())[0]).toBe('Morning mug')

  const script = await fetch(`${stage.url}/scripts/loop/${stage.build.manifest.release}.js`)
  expect(await script.text()).not.toContain('This loop was stopped')
})

it('opens with the draft off after a preview that did not come back, and offers it again', async () => {
  await stage.addTenant('hang', forkSaying('first'))
  const { editor, page } = await openEditor('hang')
  await editor.open('card.tsx')
  // No guard sees this, and the first page never ends it.
  await page.frames()[1].evaluate(() => (globalThis.hangs = true))
  await editor
    .write(
      `${cardSaying('again')}\nif (globalThis.hangs) { console.log('hanging'); /(a+)+b/.test('a'.repeat(99)) }`,
    )
    .catch(() => {})
  await page.waitForEvent('console', (message) => message.text() === 'hanging')

  const next = await page.context().newPage()
  await page.close()
  await next.goto(`${stage.url}/editor/#token=${stage.token}`)
  const shop = shopIn(next.frameLocator('iframe'))
  await next.getByText('The draft is off').waitFor()
  await poll(async () => (await shop.products())[0]).toBe('Morning mug')
  await next.getByRole('button', { name: 'Try the draft again' }).click()
  await shop.shows('Morning mug again')
})

it('keeps unsaved work through a reload and an outage, merges a conflicting save, and restores', async () => {
  const first = { ...forkSaying('first'), [CARD_STYLES]: '.card { color: red; margin: 0.5px }' }
  await stage.addTenant('work', first, '<img src=x> & Co')
  const { editor, page, shop, faults } = await openEditor('work')
  await editor.button('<img src=x> & Co').waitFor()
  await editor.open('card.tsx')
  await editor.write(cardSaying('mine'))

  await stage.stop()
  await page.keyboard.press('ControlOrMeta+S')
  await editor.shows('Your edits are kept in this browser').finally(stage.restart)
  await page.reload()
  await editor.draftIs('Unsaved edits')
  await shop.shows('Morning mug mine')

  const theirs = {
    ...first,
    [CARD]: cardSaying('theirs'),
    [CARD_STYLES]: '.card{\n  color:blue;\n  margin:.5px;\n}\n',
  }
  await stage.client.save('work', { base: 1, files: theirs, message: '<script>alert(1)</script>' })
  await page.keyboard.press('ControlOrMeta+S')
  await editor.dialog.getByText('<script>alert(1)</script>').waitFor()
  await editor.confirm('Merge')
  await page.getByText('Keep yours').click()
  await editor.problems.getByText('No problems').waitFor()
  await editor.button('Save draft').click()
  await editor.dialog.getByLabel('Message').fill('Merged')
  await editor.confirm('Save')
  expect((await stage.client.revision('work', 3)).files).toEqual({ ...theirs, [CARD]: cardSaying('mine') })

  await editor.goTo('History')
  await page.getByRole('combobox', { name: 'From' }).selectOption('Revision 1')
  await poll(() => page.locator('.rule-diff .line').allTextContents()).toEqual([
    'color: red;',
    'color: blue;',
  ])
  await page.getByRole('combobox', { name: 'From' }).selectOption('The original')
  await page.getByRole('button', { name: `${CARD} changed` }).click()
  await page.locator('.comparison .char-insert').first().waitFor()
  expect(await page.locator('.comparison .editor.original .view-lines').last().innerText()).toContain(
    '{product.name}</h3>',
  )

  await page.getByRole('button', { name: '<script>alert(1)</script>' }).click()
  await editor.button('Restore revision 2').click()
  await editor.confirm('Restore')
  await editor.goTo('Edit')
  await shop.shows('Morning mug theirs')
  await editor.button('Discard').click()
  await editor.confirm('Discard')
  await shop.shows('Morning mug first')
  expect(await stage.client.tenant('work')).toMatchObject({ draft: 5, unpublished: false })
  expect(faults).toEqual([])
})

describe('a previewed page', () => {
  it('runs no draft unless it opted in, its CSP agrees, and it is on the origin that was entered', async () => {
    await stage.addTenant('closed')
    await stage.client.save('closed', { base: 0, files: forkSaying('draft') })
    const { editor, page, shop } = await openEditor('closed')
    const go = async (address) => {
      await page.getByLabel('Page address').fill(address)
      await page.keyboard.press('Enter')
    }
    const first = () => shop.frame.locator('article h3').first().textContent()
    expect(await first()).toBe('Morning mug draft')

    const elsewhere = stage.site.url.replace('127.0.0.1', 'localhost')
    await shop.frame.locator('html').evaluate((_, url) => location.assign(url), `${elsewhere}/closed`)
    await editor.pageIs(`The page has moved to ${elsewhere}`)
    expect(await first()).toBe('Morning mug')

    await go(`${stage.site.url}/closed?no-nonce`)
    await editor.pageIs("The page's CSP refuses the draft")
    expect(await first()).toBe('Morning mug')

    await go(`${stage.site.url}/closed?no-opt-in`)
    await editor.pageIs('The page has not answered')
    expect(await first()).toBe('Morning mug')

    await go(`${stage.url}/health`)
    await editor.shows("A page on the workbench's own origin cannot be previewed")
    await go('javascript:void 0')
    await editor.shows('Give a web address')
  })

  it.each([
    ['its workbench', true],
    ['any other origin', false],
  ])('framed by %s hands over its port: %s', async (_, isWorkbench) => {
    const server = createServer((_request, response) =>
      response.setHeader('content-type', 'text/html').end(`<script>
        window.ports = []
        onmessage = (event) => { ports.push(...event.ports); event.ports[0].postMessage({ type: 'start' }) }
      </script><iframe width="900" height="600" src="${stage.site.url}/nobody"></iframe>`),
    )
    await once(server.listen(0, '127.0.0.1'), 'listening')
    const url = `http://127.0.0.1:${server.address().port}`
    if (isWorkbench) stage.site.workbench = url
    onTestFinished(() => {
      stage.site.workbench = stage.url
      server.close().closeAllConnections()
    })
    const page = await newPage()
    await page.goto(url)
    await shopIn(page.frameLocator('iframe')).shows('Morning mug')
    expect(await page.evaluate(() => window.ports.length)).toBe(isWorkbench ? 1 : 0)
  })
})

it("reports a new release, merges it into forks, and leads to each tenant's conflicts", async () => {
  await stage.addTenant('fleet', forkSaying('ours'))
  await stage.addTenant('orphan', {
    'src/delivery.ts':
      "import { addBusinessDays } from 'date-fns'\nexport const deliveryDay = () => String(addBusinessDays(0, 1))\n",
  })
  const next = await buildShop(join(scratchFolder(), 'two'), {
    [CARD]: (text) => text.replace('{product.name}</h3>', '{product.name} (2.5)</h3>'),
    'src/delivery.ts': () => "export const deliveryDay = () => 'soon'\n",
  })
  await stage.client.waitForJob(await stage.client.uploadRelease({ manifest: next.manifest, label: '2.5' }))
  const { editor, page, shop } = await openEditor('fleet')
  // The page still runs the earlier release, and the editor follows it.
  await editor.item('card.tsx').getByText('overridden').waitFor()

  await editor.goTo('Fleet')
  const row = (tenant) => page.getByRole('row').filter({ hasText: tenant })
  expect(await row('fleet').innerText()).toMatch(/stale.*The original has changed/s)
  await page.getByRole('button', { name: '1 broken' }).click()
  await row('fleet').waitFor({ state: 'detached' })
  expect(await row('orphan').innerText()).toMatch(/broken.*The stock app.*date-fns/s)
  await page.getByRole('button', { name: '1 broken' }).click()

  await editor.button(CARD, row('fleet')).click()
  await editor.item('card.tsx').getByText('stale').waitFor()
  await editor.pageIs(`The page runs release ${stage.build.manifest.release}`)
  await editor.button('Merge its changes').click()
  await editor.hasCode('<<<<<<<')
  await editor.button('Discard').click()
  await editor.confirm('Discard')

  await editor.goTo('Fleet')
  await editor.button('Merge into forks').click()
  await editor.confirm(/^Apply to \d/)
  await editor.goTo('Fleet', 'Conflicts')
  await editor.button(CARD, row('fleet')).click()
  await page.getByText('Keep override').click()
  await editor.problems.getByText('No problems').waitFor()
  await editor.publish('Resolved')
  expect(await stage.client.tenant('fleet')).toMatchObject({ conflicts: [], unpublished: false })
  const { items } = await stage.client.report(next.manifest.release)
  expect(items.find(({ tenant }) => tenant === 'fleet')).toMatchObject({ status: 'fine' })
  expect((await shop.products())[0]).toBe('Morning mug ours')
})
