import { eject } from 'unplugin-overrides/compiler'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { launchChromium } from '../../../test/support/browser.js'
import { scratchFolder } from '../../../test/support/project.js'
import { noisyPng } from '../support/images.js'
import { visitorsOn } from '../support/visitors.js'
import { editorIn, faultsOf } from './support/editor-page.js'
import { setStage } from './support/stage.js'

const CARD = 'src/views/card.tsx'
const poll = (read) => expect.poll(read, { timeout: 30_000 })

let stage, browser, card

beforeAll(async () => {
  ;[stage, browser] = await Promise.all([setStage(scratchFolder(), { autoHalt: true }), launchChromium()])
  card = stage.build.manifest.modules['src/views/card'].source
})
afterAll(() => Promise.all([browser?.close(), stage?.close()]))

const cardSaying = (text) => card.replace('{product.name}</h3>', `{product.name} ${text}</h3>`)
const forkOf = (source) => ({ ...eject(CARD, { manifest: stage.build.manifest }).files, [CARD]: source })

async function newPage() {
  const context = await browser.newContext({ viewport: { width: 1280, height: 800 } })
  onTestFinished(() => context.close())
  return context.newPage()
}

async function openEditor(tenant, role) {
  const page = await newPage()
  const faults = faultsOf(page)
  const editor = editorIn(page)
  await page.goto(
    `${stage.url}/editor/#token=${role ? await stage.tokenFor(`The ${role}`, tenant, role) : stage.token}`,
  )
  if (!role) await editor.chooseTenant(tenant)
  await editor.pageIs('Showing the draft')
  return { editor, page, faults, frame: page.frameLocator('iframe') }
}

const firstProduct = (page) => page.locator('article h3').first().textContent()
const isReport = (request) => request.method() === 'POST' && request.url().endsWith('/reports')
const banner = (page, name, text) => page.getByRole('status', { name }).filter({ hasText: text }).waitFor()

it('takes a review to half of the visitors, shows that it throws for them, and halts', async () => {
  await stage.addTenant('story')
  // It works in the editor's frame, and nowhere else.
  const source = `${cardSaying('(new)')}\nif (window.top === window) throw new Error('No frame at ' + location.href)\n`
  const author = await openEditor('story', 'editor')
  await author.editor.fork('card.tsx')
  await author.editor.write(source)
  await author.frame.getByText('Morning mug (new)').waitFor()
  expect(await author.editor.button('Publish').count()).toBe(0)
  await author.editor.button('Ask for review').click()
  await author.editor.dialog.getByLabel('Message').fill('Mark the new range')
  await author.editor.confirm('Ask for review')
  await banner(author.page, 'Review', 'asks for a review of revision 1')
  await author.page.close()

  const { editor, page, faults } = await openEditor('story', 'publisher')
  await editor.button('Review').click()
  await editor.dialog.getByText('Mark the new range').waitFor()
  // The whole file is new to the folder, and only its edits are marked.
  await poll(() => editor.dialog.locator('.editor.modified .line-insert').count()).toBeOneOf([1, 2, 3])
  await editor.dialog.getByLabel('Audience').selectOption('50')
  await editor.confirm('Publish')
  await banner(page, 'Rollout', 'Revision 1 is rolling out to 50% of visitors')

  const script = await (await fetch(stage.client.scriptUrl('story', stage.build.manifest.release))).text()
  const visitor = await newPage()
  await visitor.context().addCookies([{ name: 'session', value: 'private', url: stage.url }])
  const logged = []
  visitor.on('console', (message) => logged.push(message.text()))
  for (const key of [0, 1].flatMap((revision) => visitorsOn(script, revision).slice(0, 10))) {
    const reported = visitor.waitForResponse((response) => isReport(response.request()))
    await visitor.goto(`${stage.site.url}/story?visitor=${key}`)
    expect(await firstProduct(visitor)).toBe('Morning mug')
    const request = (await reported).request()
    const { origin, ...headers } = await request.allHeaders()
    expect(origin).toBe(stage.site.url)
    expect(JSON.stringify([request.url(), request.postData(), headers])).not.toMatch(
      new RegExp(`private|${key}|${stage.site.url}`),
    )
  }
  expect(logged.filter((text) => text.includes('No frame'))).toHaveLength(10)

  await banner(
    page,
    'Rollout',
    'was halted. It failed on 100% of 10 reported loads, and the stable version on 0% of 10',
  )
  expect(await (await fetch(stage.client.scriptUrl('story', stage.build.manifest.release))).text()).toBe('')
  await editor.goTo('Health')
  const titles = (chart) => page.getByRole('img', { name: chart }).locator('title').allTextContents()
  await poll(() => titles('Error rate over time')).toEqual(
    expect.arrayContaining([
      expect.stringMatching(/^Revision 1, .*: 100% with errors$/),
      expect.stringMatching(/^The stock app, .*: 0% with errors$/),
    ]),
  )
  const loads = await titles('Page loads over time')
  expect(loads.reduce((sum, title) => sum + Number(/(\d+) loads?$/.exec(title)[1]), 0)).toBe(20)
  await editor.shows('Error: No frame at <url>')
  await page.getByRole('button', { name: `${CARD}:${source.split('\n').length - 1}:` }).click()
  await editor.hasCode('No frame at')
  expect(faults).toEqual([])
})

it('reports an error that an override throws later, and none that the page throws itself', async () => {
  await stage.addTenant(
    'late',
    forkOf(`${card}\naddEventListener('keydown', () => Promise.reject(new Error('Pressed')))\n`),
  )
  const page = await newPage()
  const reports = []
  page.on('request', (request) => isReport(request) && reports.push(request.postDataJSON()))
  await page.goto(`${stage.site.url}/late`)
  await poll(() => reports).toEqual([{ revision: 1, failed: false, keyed: true, rate: 1 }])
  await page.evaluate(() => reportError(new Error("The page's own")))
  for (const key of 'ab') await page.keyboard.press(key)
  await poll(async () => (await stage.client.health('late')).publications[0]).toMatchObject({
    loads: 1,
    errorRate: 1,
    errors: [{ message: 'Error: Pressed', file: CARD, count: 1 }],
  })
  expect(reports).toHaveLength(2)

  // Outside the sample, and with a workbench that never answers.
  for (const answer of [
    (route) => route.fulfill({ json: { rate: 0 }, headers: { 'access-control-allow-origin': '*' } }),
    () => {},
  ]) {
    await page.route('**/reports', answer)
    await page.reload()
    expect(await firstProduct(page)).toBe('Morning mug')
    await page.keyboard.press('a')
  }
  expect(reports).toHaveLength(2)
})

it('asks for "publish anyway" after a throw, uploads an image, and shares a link', async () => {
  await stage.addTenant('daily')
  const { editor, page, frame } = await openEditor('daily', 'publisher')
  await editor.fork('card.tsx')
  await editor.write(`${card}\nthrow new Error('Not yet')\n`)
  await editor.pageIs('It threw')
  await editor.setMode('Off')
  await editor.pageIs('no overrides')
  await editor.button('Publish').click()
  await editor.button('Publish anyway').click()
  expect((await stage.client.tenant('daily')).draft).toBe(0)
  await editor.dialog.getByRole('checkbox').check()
  await editor.confirm('Publish anyway')
  expect((await stage.client.tenant('daily')).published).toBe(1)

  await editor.setMode('Draft')
  await editor.button('Upload').click()
  await editor.dialog
    .getByLabel('File')
    .setInputFiles({ name: 'seal.png', mimeType: 'image/png', buffer: noisyPng(90) })
  await editor.confirm('Upload')
  await page.getByRole('img', { name: 'assets/seal.png' }).waitFor()
  await editor.open('card.tsx')
  await editor.write(
    `import seal from '../../assets/seal.png'\n${cardSaying('<img alt="Seal" src={seal} />')}`,
  )
  const sealIn = (view) =>
    view
      .getByAltText('Seal')
      .first()
      .evaluate((image) => [image.naturalWidth, image.src.slice(0, 4)])
  await poll(() => sealIn(frame)).toEqual([90, 'data'])
  for (const [name, width] of [
    ['Phone width', 390],
    ['Desktop width', 1280],
  ]) {
    await editor.button(name).click()
    await poll(() => frame.locator('html').evaluate(() => innerWidth)).toBe(width)
  }
  const isWhole = (name) => name.scrollWidth <= name.clientWidth && name.clientHeight < 26
  for (const name of ['card.tsx', 'seal.png'])
    expect(await editor.item(name).locator('.name').evaluate(isWhole)).toBe(true)

  await editor.button('Share a link to the draft').click()
  await editor.button('Create a link').click()
  const link = await editor.dialog.getByLabel('Link', { exact: true }).and(page.locator('input')).inputValue()
  await page.keyboard.press('Escape')
  const guest = await newPage()
  await guest.goto(link)
  await poll(() => sealIn(guest.frameLocator('iframe'))).toEqual([90, 'data'])
  expect(await guest.locator('iframe').getAttribute('src')).toBe(`${stage.site.url}/daily`)
  await editor.button('Share a link to the draft').click()
  await editor.button('Revoke').click()
  await editor.shows('The link is revoked')
  await page.keyboard.press('Escape')
  await guest.reload()
  await guest.getByText('This link has been revoked').waitFor()
  expect((await stage.client.health('daily')).publications).toEqual([])

  await editor.publish()
  await guest.goto(`${stage.site.url}/daily`)
  await poll(() => sealIn(guest)).toEqual([90, 'http'])
})

it('lets an admin create, switch off and delete a tenant, and make and revoke its token', async () => {
  const page = await newPage()
  const editor = editorIn(page)
  const row = (text) => page.getByRole('row').filter({ hasText: text })
  await page.goto(`${stage.url}/editor/#token=${stage.token}`)
  await editor.goTo('Fleet', 'Tenants')
  await editor.button('New tenant').click()
  await editor.dialog.getByLabel('ID').fill('brief')
  await editor.confirm('Create')
  await editor.button('Switch off', row('brief')).click()
  await row('brief').getByText('switched off').waitFor()
  expect((await stage.client.tenant('brief')).enabled).toBe(false)

  await editor.goTo('Fleet', 'Tokens')
  await editor.button('New token').click()
  await editor.dialog.getByLabel('Name').fill('Onlooker')
  await editor.dialog.getByLabel('Role').selectOption('viewer')
  await editor.dialog.getByLabel("Tenant's ID").fill('brief')
  await editor.button('Create').click()
  const secret = await editor.dialog.locator('.secret input').inputValue()
  await page.keyboard.press('Escape')
  const onlooker = editorIn(await newPage())
  await onlooker.page.goto(`${stage.url}/editor/#token=${secret}`)
  await onlooker.open('card.tsx')
  await onlooker.hasCode('CardProps')
  expect(
    await onlooker.page.getByRole('button', { name: /^(Fork|Publish|Save draft|New file)$/ }).count(),
  ).toBe(0)
  await editor.button('Revoke', row('Onlooker')).click()
  await editor.confirm('Revoke')
  await row('Onlooker').getByText('revoked').waitFor()

  await editor.goTo('Fleet', 'Tenants')
  await editor.button('Delete', row('brief')).click()
  expect(await editor.button('Delete for good').isDisabled()).toBe(true)
  await editor.dialog.getByRole('textbox').fill('brief')
  await editor.confirm('Delete for good')
  await expect(stage.client.tenant('brief')).rejects.toThrow(/no tenant/)
})
