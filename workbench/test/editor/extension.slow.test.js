import { readFileSync, readdirSync } from 'node:fs'
import { join } from 'node:path'
import { unzipSync } from 'fflate'
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest'
import { shopIn } from '../../../test/playground/shop.js'
import { launchChromium } from '../../../test/support/browser.js'
import { scratchFolder, writeFiles } from '../../../test/support/project.js'
import { editorIn, faultsOf } from './support/editor-page.js'
import { launchWithExtension, writeExtension } from './support/extension.js'
import { serveShop } from './support/shop.js'
import { setStage } from './support/stage.js'

const poll = (read) => expect.poll(read, { timeout: 20_000 })

let stage, folder

beforeAll(async () => {
  folder = join(scratchFolder(), 'my extension')
  ;[stage] = await Promise.all([setStage(scratchFolder()), writeExtension(folder)])
})
afterAll(() => stage?.close())

it('is written as a folder and as a zip of the same files, and over no other folder', async () => {
  const zipped = unzipSync(readFileSync(`${folder}.zip`))
  expect(Object.keys(zipped).sort()).toEqual(readdirSync(folder).sort())
  expect(readFileSync(join(folder, 'extension.js')).equals(zipped['extension.js'])).toBe(true)

  const taken = writeFiles(scratchFolder(), { 'manifest.json': 'mine' })
  await expect(writeExtension(taken)).rejects.toMatchObject({
    code: 1,
    stderr: expect.stringContaining('holds other files'),
  })
  expect(readFileSync(join(taken, 'manifest.json'), 'utf8')).toBe('mine')
})

it('previews in one tab of a strict-CSP site, from before its first module, then publishes and rolls back', async () => {
  // Each run of this module leaves its name, so the log shows any version that ran, however briefly.
  const config = (name) =>
    `;((globalThis as any).ran ??= []).push('${name}')\nexport const SHOP_NAME = '${name}'\n`
  await stage.addTenant('acme', { 'src/config.ts': config('Published') })
  const chrome = await launchWithExtension(folder, { viewport: { width: 1100, height: 800 } })
  const clean = await launchChromium()
  const otherSite = await serveShop(stage.build, stage.url)
  onTestFinished(() => Promise.all([chrome.context.close(), clean.close(), otherSite.close()]))

  const address = `${stage.site.url}/acme?no-opt-in&no-nonce`
  const visit = async (browser) => {
    const visitor = await browser.newPage()
    await visitor.goto(address)
    const seen = [
      await visitor.locator('article h3').first().textContent(),
      ...(await visitor.evaluate(() => globalThis.ran)),
    ]
    await visitor.close()
    return seen
  }
  const tab = await chrome.context.newPage()
  await tab.goto(address)
  const shop = shopIn(tab)
  const tabFaults = faultsOf(tab)
  const traffic = await chrome.context.newCDPSession(tab)
  const scripts = []
  traffic.on('Debugger.scriptParsed', ({ scriptId }) =>
    scripts.push(
      traffic.send('Debugger.getScriptSource', { scriptId }).then(
        ({ scriptSource }) => scriptSource,
        () => '',
      ),
    ),
  )
  await traffic.send('Debugger.enable')

  const page = await chrome.openEditor(tab)
  const faults = faultsOf(page)
  const editor = editorIn(page)
  const granted = () => page.evaluate(async () => (await globalThis.chrome.permissions.getAll()).origins)
  await editor.shows('Allow user scripts')
  expect(await granted()).toEqual([])
  await chrome.allowUserScripts()
  await editor.button('Open the details').waitFor({ state: 'detached' })
  await chrome.consentTo(stage.site.url)
  await editor.button(`Allow ${new URL(address).host}`).click()
  await editor.signIn(stage.token, stage.url)
  await editor.chooseTenant('acme')
  await editor.pageIs('Showing the draft')
  expect(await granted()).toEqual([`${stage.site.url}/*`])
  // The tab has loaded once more, to start with the live layer.
  await shop.shows('Morning mug')
  await shop.add('Morning mug')

  const card = stage.build.manifest.modules['src/views/card'].source
  await editor.fork('card.tsx')
  await editor.write(card.replace('</h3>', ' (new)</h3>'))
  await shop.shows('Morning mug (new)')
  await editor.write(`throw new Error('Oh no')\n${card}`)
  await editor.problems.getByText('src/views/card.tsx:1:7 · Thrown in the page').waitFor()
  expect((await shop.products())[0]).toBe('Morning mug (new)')
  await editor.write(card.replace('</h3>', ' (new){product.nope}</h3>'))
  await editor.problems.getByText("Property 'nope' does not exist").waitFor()
  await editor.fork('theme.css', 'Extend')
  await editor.write('body { background: rgb(1, 2, 3) }')
  await poll(shop.background).toBe('rgb(1, 2, 3)')
  await editor.open('config.ts')
  await editor.write(config('Draft'))
  await shop.isNamed('Draft')
  expect(await shop.cart()).toEqual(['Morning mug × 1'])

  // The first of these is the editor's, which waits until the tab's next load is prepared.
  for (const reload of [() => editor.button('Reload with the draft').click(), () => tab.reload()]) {
    await Promise.all([tab.waitForEvent('load'), reload()])
    await shop.shows('Morning mug (new)')
    await editor.pageIs('Showing the draft')
    expect(await tab.evaluate(() => [globalThis.ran, document.documentElement.dataset.startedAs])).toEqual([
      ['Draft'],
      'Draft',
    ])
  }
  expect(await visit(chrome.context)).toEqual(['Morning mug', 'Published'])

  // The page has no way to the extension, and none of the code that it was given holds the token.
  expect(await tab.evaluate(() => typeof globalThis.chrome?.runtime)).toBe('undefined')
  const sources = (await Promise.all(scripts)).join()
  expect(sources).toContain('(new)')
  expect(sources).not.toContain(stage.token)
  expect((await stage.client.tenant('acme')).draft).toBe(1)

  await tab.goto(`${otherSite.url}/acme`)
  await shop.isNamed('Published')
  await editor.shows('The editor has no access to this page')
  await tab.goto(address)
  await editor.draftIs('Unsaved edits')
  await shop.shows('Morning mug (new)')

  await editor.publish('Mark what is new')
  expect(await visit(clean)).toEqual(['Morning mug (new)', 'Draft'])
  await editor.goTo('Fleet', 'Rollback')
  await editor.button('Roll back to this', page.getByRole('row', { name: 'Revision 1' })).click()
  await editor.confirm('Apply to 1 tenant')
  expect(await visit(clean)).toEqual(['Morning mug', 'Published'])

  // Another tenant's code stays out of this site, when an admin opens it from the fleet's lists.
  await stage.addTenant('rival')
  const unresolved = { 'src/config.ts': '<<<<<<< yours\n' + config('Rival') + '=======\n>>>>>>> theirs\n' }
  await stage.client.save('rival', { base: 0, files: unresolved })
  await editor.goTo('Fleet', 'Conflicts')
  await editor.button('src/config.ts').click()
  await page.getByText('Keep yours').click()
  await editor.problems.getByText('No problems').waitFor()
  await editor.pageIs('No preview')
  await shop.isNamed('Draft')
  const rules = () => chrome.worker.evaluate(() => globalThis.chrome.declarativeNetRequest.getSessionRules())
  await poll(rules).toEqual([])

  await editor.button('rival').click()
  await editor.chooseTenant('acme')
  await poll(rules).toHaveLength(1)
  await page.close()
  await poll(rules).toEqual([])
  await poll(() => chrome.worker.evaluate(() => globalThis.chrome.userScripts.getScripts())).toEqual([])
  await tab.reload()
  await shop.isNamed('Published')
  expect([...faults, ...tabFaults]).toEqual([])
})
