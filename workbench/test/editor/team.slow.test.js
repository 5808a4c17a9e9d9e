/** The editor as a team meets it: with several windows open, and with drafts that go wrong. */
import { join } from 'node:path'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { shopIn } from '../../../test/playground/shop.js'
import { launchChromium } from '../../../test/support/browser.js'
import { scratchFolder } from '../../../test/support/project.js'
import { createClient } from '../../dist/index.js'
import { noisyPng } from '../support/images.js'
import { postReport, reportLoads, reportsUrl } from '../support/visitors.js'
import { CARD, cardsOf } from './support/card.js'
import { editorIn, faultsOf } from './support/editor-page.js'
import { buildShop } from './support/shop.js'
import { setStage } from './support/stage.js'

const poll = (read) => expect.poll(read, { timeout: 30_000 })

let stage, browser, card, cardSaying, forkSaying

beforeAll(async () => {
  ;[stage, browser] = await Promise.all([setStage(scratchFolder()), launchChromium()])
  ;({ card, cardSaying, forkSaying } = cardsOf(stage.build))
})
afterAll(() => Promise.all([browser?.close(), stage?.close()]))

async function newContext() {
  const context = await browser.newContext({ viewport: { width: 1440, height: 900 } })
  onTestFinished(() => context.close())
  return context
}

/** A person's window. With no role, it is the admin's. */
async function openEditor(tenant, name, role, context) {
  const page = await (context ?? (await newContext())).newPage()
  const faults = faultsOf(page)
  const editor = editorIn(page)
  await page.goto(
    `${stage.url}/editor/#token=${role ? await stage.tokenFor(name, tenant, role) : stage.token}`,
  )
  if (!role) await editor.chooseTenant(tenant)
  await editor.pageIs('Showing the draft')
  return {
    ...editor,
    faults,
    shop: shopIn(page.frameLocator('iframe')),
    banner: (label, text) => page.getByRole('status', { name: label }).filter({ hasText: text }).waitFor(),
    says: (text) => editor.dialog.getByText(text).first().waitFor(),
    press: (label) => editor.button(label, editor.dialog).click(),
  }
}

const colleague = async (name, tenant, role) =>
  createClient({ url: stage.url, token: await stage.tokenFor(name, tenant, role) })

describe('a dialog', () => {
  it('does not publish a review that was withdrawn, or a draft that was saved, while it was open', async () => {
    await stage.addTenant('stale')
    const [eve, pat] = await Promise.all([
      openEditor('stale', 'Eve', 'editor'),
      openEditor('stale', 'Pat', 'publisher'),
    ])
    await eve.fork('card.tsx')
    await eve.write(cardSaying('first'))
    await eve.button('Ask for review').click()
    await eve.confirm('Ask for review')
    await pat.button('Review').click()
    await pat.says('first')
    await eve.button('Withdraw').click()
    await eve.confirm('Withdraw')
    await pat.press('Publish')
    await pat.says('The review of revision 1 was withdrawn by Eve.')
    await poll(() => pat.button('Publish', pat.dialog).isDisabled()).toBe(true)
    await pat.press('Cancel')

    await pat.button('Publish').click()
    await pat.says('first')
    await eve.write(cardSaying('unseen'))
    await eve.page.keyboard.press('ControlOrMeta+S')
    // Behind the dialog, the editor has taken the save in.
    await pat.shop.shows('Morning mug unseen')
    await pat.press('Publish')
    await pat.says('Eve saved revision 2.')
    expect((await stage.client.tenant('stale')).published).toBe(null)
    await pat.says('unseen')
    await pat.confirm('Publish')
    expect((await stage.client.tenant('stale')).published).toBe(2)
    expect([eve.faults, pat.faults]).toEqual([[], []])
  })

  it('aborts only the rollout that it showed, warns of a failing one, and tells its author of its end', async () => {
    await stage.addTenant('roll', forkSaying('stable'))
    const sam = await colleague('Sam', 'roll', 'publisher')
    const rollOut = async (base) => {
      await sam.save('roll', { base, files: forkSaying(`after ${base}`) })
      await sam.publish('roll', { revision: base + 1, percent: 10 })
    }
    await rollOut(1)
    const pat = await openEditor('roll', 'Pat', 'publisher')
    await pat.button('Abort').click()
    await pat.says("Sam's rollout gives revision 2")
    await rollOut(2)
    await pat.press('Abort')
    await pat.says('Sam started a rollout of revision 3')
    expect((await sam.standing('roll')).rollout).toMatchObject({ status: 'running', revision: 3 })
    await pat.press('Cancel')

    const address = reportsUrl(stage.url, 'roll', stage.build)
    for (const _ of [1, 2, 3])
      await postReport(address, { revision: 1, rate: 1, failed: false, keyed: false })
    await pat.banner('Rollout', 'It reaches nobody')
    await reportLoads(address, 3, 2, 2)
    await pat.banner('Rollout', 'It is failing on 100% of loads')
    await pat.button('Finish').click()
    await pat.says('It is failing on 100% of loads')
    await pat.button('Finish anyway').waitFor()
    await pat.press('Cancel')

    await sam.save('roll', { base: 3, files: forkSaying('reviewed') })
    await sam.askForReview('roll', { revision: 4 })
    await pat.button('Review').click()
    await pat.says("It ends Sam's rollout of revision 3, which is at 10% of visitors.")
    await pat.confirm('Publish')
    const told = await openEditor('roll', 'Sam', 'publisher')
    await told.banner('Ended', 'Your rollout of revision 3 has ended. Pat published revision 4')
    await told.button('Dismiss').click()
    await told.page.reload()
    await told.pageIs('Showing the draft')
    expect(await told.page.getByRole('status', { name: 'Ended' }).count()).toBe(0)
  })

  it('offers ways on from an undo that a tenant blocks, and Fleet shows that all are off', async () => {
    for (const id of ['moved', 'still']) await stage.addTenant(id, forkSaying(id))
    const { client } = stage
    const request = {
      kind: 'rollback',
      to: '2001-01-01T00:00:00Z',
      tenants: ['moved', 'still'],
      message: 'Both back',
    }
    await client.waitForJob(await client.createJob(request))
    await client.save('moved', { base: 2, files: forkSaying('since') })
    const ada = await openEditor('still')
    const published = () =>
      Promise.all(request.tenants.map(async (id) => (await client.tenant(id)).published))
    await ada.goTo('Fleet', 'Jobs')
    for (const [choice, after] of [
      ['Leave those out', [null, 1]],
      ['Undo those too', [1, 1]],
    ]) {
      await ada.button('Undo', ada.page.getByRole('row').filter({ hasText: 'Both back' })).click()
      await ada.press(choice)
      await ada.confirm('Apply to 1 tenant')
      expect(await published()).toEqual(after)
    }

    await client.setEnabled(false)
    await ada.banner('Switch', 'switched off for every tenant')
    await ada.button('Switch all on').click()
    await poll(async () => (await client.me()).enabled).toBe(true)
  })
})

describe('the preview', () => {
  it('says that the page is blank after a plain module throws or loops, and brings it back', async () => {
    await stage.addTenant('blank')
    const ada = await openEditor('blank')
    await ada.fork('pricing.ts')
    const pricing = stage.build.manifest.modules['src/pricing'].source
    const starting = (code) =>
      `${pricing.replaceAll('formatMoney', 'format')}\nexport function formatMoney(cents: number) {\n  ${code}\n}\n`
    for (const [fault, message] of [
      ["throw new Error('No price')", 'No price'],
      ['while (cents) format(cents)', 'This loop was stopped'],
      // The app itself throws here, on what it was given.
      ['return { cents }', 'error #31'],
    ]) {
      await ada.write(starting(fault))
      await ada.pageIs(new RegExp(`The page is blank.*${message}`))
      await ada.write(starting("return 'Mended'"))
      await ada.shop.shows('Mended')
      await ada.pageIs('Showing the draft')
    }

    await ada.write(starting("throw new Error('At the start')"))
    await ada.pageIs('The page is blank')
    await ada.button('Reload with the draft').click()
    await ada.pageIs('At the start')
    await ada.setMode('Off')
    await ada.shop.shows('Morning mug')
    await ada.pageIs('no overrides')
  })

  it("follows an error that the app's own boundary catches", async () => {
    const guarded = await buildShop(join(scratchFolder(), 'guarded'), {
      'src/guard.tsx': () => `import { Component } from 'react'
        export class Guard extends Component {
          state = { failed: false }
          static getDerivedStateFromError = () => ({ failed: true })
          render() { return this.state.failed ? 'Something went wrong' : this.props.children }
        }`,
      'src/boot.tsx': (text) =>
        `import { Guard } from './guard'\n${text.replace('<App />', '<Guard><App /></Guard>')}`,
    })
    await stage.client.waitForJob(await stage.client.uploadRelease({ manifest: guarded.manifest }))
    stage.site.build = guarded
    onTestFinished(async () => {
      stage.site.build = stage.build
      await stage.client.waitForJob(await stage.client.uploadRelease({ manifest: stage.build.manifest }))
    })
    await stage.addTenant('guarded')
    const ada = await openEditor('guarded')
    await ada.fork('pricing.ts', 'Wrap')
    await ada.write("export const formatMoney = () => { throw new Error('No price') }\n")
    await ada.shop.shows('Something went wrong')
    await ada.pageIs('It threw in the page')
    await ada.write("export const formatMoney = () => (console.error(new Error('Only logged')), 'Mended')\n")
    await ada.shop.shows('Mended')
    await ada.pageIs('Showing the draft')
  })

  it('marks a JSX syntax error on its own line', async () => {
    await stage.addTenant('syntax', forkSaying('first'))
    const ada = await openEditor('syntax')
    await ada.open('card.tsx')
    const line = card.split('\n').findIndex((text) => text.includes('<h3>')) + 1
    for (const mistake of ['<h3 lang=>', '<h3>{1 +}', '<h3 {lang}>']) {
      await ada.write(card.replace('<h3>', mistake))
      await ada.problems.getByText(new RegExp(`${CARD}:${line}:\\d+ · Compiler`)).waitFor()
      await ada.write(card)
      await ada.problems.getByText('No problems').waitFor()
    }
  })

  it('lets the picker go up to a parent, and ends it on Escape', async () => {
    await stage.addTenant('picker')
    const ada = await openEditor('picker')
    const { keyboard } = ada.page
    const start = async () => {
      await ada.button('Pick a component in the page').click()
      await ada.pageIs('Click on a part')
    }
    const pointAtCard = () =>
      poll(async () => {
        await ada.shop.frame.locator('h1').hover()
        await ada.shop.button('Add: Stem vase').hover()
        return ada.shop.frame.getByText('src/views/card').count()
      }).toBe(1)
    const openFile = () => ada.page.locator('.file-header h2').textContent()

    await start()
    await keyboard.press('Escape')
    await ada.pageIs('Showing the draft')
    await start()
    await pointAtCard()
    await keyboard.press('Escape')
    await ada.pageIs('Showing the draft')

    await start()
    await pointAtCard()
    await keyboard.press('ArrowUp')
    await keyboard.press('Enter')
    const parent = await openFile()
    expect(parent).toMatch(/^src\/views\/(?!card)/)
    await start()
    await pointAtCard()
    await ada.shop.add('Stem vase')
    await poll(openFile).toBe(CARD)
    await ada.button('Open its parent').click()
    await poll(openFile).toBe(parent)
  })
})

describe('editing', () => {
  it('merges neighbouring JSON keys from two windows, and offers "Keep both" only where both can stand', async () => {
    const strings = (values) => `${JSON.stringify({ add: 'Add', emptyCart: 'Empty', ...values }, null, 2)}\n`
    const logging = (value) =>
      `export function deliveryDay() {\n  console.log(${value})\n  return 'soon'\n}\n`
    const files = {
      'src/strings.json': strings(),
      'src/delivery.ts': logging(0),
    }
    await stage.addTenant('json', files)
    const [eve, ed] = await Promise.all([
      openEditor('json', 'Eve', 'editor'),
      openEditor('json', 'Ed', 'editor'),
    ])
    async function bothWrite(file, eves, eds) {
      for (const [person, text] of [
        [eve, eves],
        [ed, eds],
      ]) {
        await person.open(file)
        await person.write(text)
        await person.draftIs('Unsaved edits')
      }
      await eve.page.keyboard.press('ControlOrMeta+S')
      await eve.draftIs('is not published')
      await ed.page.keyboard.press('ControlOrMeta+S')
      await ed.confirm('Merge')
    }
    async function edSaves() {
      const { draft } = await stage.client.tenant('json')
      await ed.page.keyboard.press('ControlOrMeta+S')
      await eve.draftIs(`Revision ${draft + 1} `)
      return (await stage.client.state('json')).draft.files
    }
    const offers = () => ed.page.locator('.codelens-decoration a').allTextContents()

    await bothWrite('strings.json', strings({ add: 'Buy' }), strings({ emptyCart: 'Nothing yet' }))
    await ed.shows('Merged with no conflict')
    expect((await edSaves())['src/strings.json']).toBe(strings({ add: 'Buy', emptyCart: 'Nothing yet' }))

    await bothWrite('strings.json', strings({ add: 'Take' }), strings({ add: 'Get' }))
    await poll(offers).toEqual(['Keep yours', 'Keep revision 4'])
    await ed.page.getByText('Keep yours').click()
    await edSaves()

    await bothWrite('delivery.ts', logging(1), logging(2))
    await ed.page.getByText('Keep both').click()
    expect((await edSaves())['src/delivery.ts']).toContain('log(2)\n  console.log(1)')
  })

  it("does not undo a colleague's save that was pulled in", async () => {
    await stage.addTenant('undo', forkSaying('first'))
    const ada = await openEditor('undo')
    await ada.open('card.tsx')
    await ada.write(cardSaying('mine'))
    await ada.page.keyboard.press('ControlOrMeta+S')
    await ada.draftIs('Revision 2')
    await stage.client.save('undo', { base: 2, files: forkSaying('theirs') })
    await ada.hasCode('theirs')
    await ada.page.keyboard.type('// typed')
    await ada.draftIs('Unsaved edits')
    for (let times = 0; times < 5; times++) await ada.page.keyboard.press('ControlOrMeta+Z')
    await ada.draftIs('Revision 3')
    await ada.hasCode('theirs')
  })

  it('says when a new stylesheet loses to an older one', async () => {
    await stage.addTenant('sheets', { 'src/zebra.css': 'h1 { color: red }\n' })
    const ada = await openEditor('sheets')
    await ada.button('New file').click()
    await ada.dialog.getByLabel('Path').fill('src/autumn.css')
    await ada.confirm('Create')
    await ada.shows('this one loses to src/zebra.css')
    await ada.write('h1 {\n  margin: 0;\n  color: blue;\n}\n')
    await ada.problems.getByText('This has no effect: src/zebra.css:1 sets color').waitFor()
    await ada.problems.getByText('src/autumn.css:3:3').waitFor()
  })

  it('asks before an upload replaces a file, refuses what is no image, and shows an SVG', async () => {
    await stage.addTenant('upload')
    const ada = await openEditor('upload')
    const choose = (name, content) =>
      ada.dialog
        .getByLabel('File')
        .setInputFiles({ name, mimeType: 'image/png', buffer: Buffer.from(content) })
    const widthOf = (name) => ada.page.getByRole('img', { name }).evaluate((image) => image.naturalWidth)
    await ada.button('Upload').click()
    for (const name of ['seal.png', 'seal.svg', 'seal.woff2']) {
      await choose(name, 'Dear Ada,')
      await ada.press('Upload')
      await ada.says(`cannot read ${name} as`)
    }
    await choose('seal.png', noisyPng(20))
    await ada.confirm('Upload')

    await ada.button('Upload').click()
    await choose('seal.png', noisyPng(30))
    await ada.press('Upload')
    await ada.dialog.getByLabel('is already there').check()
    expect(await ada.page.locator('.binary-file img').evaluate((image) => image.naturalWidth)).toBe(20)
    await ada.confirm('Upload')
    await poll(() => widthOf('assets/seal.png')).toBe(30)

    await ada.button('Upload').click()
    await choose(
      'mark.svg',
      '<svg xmlns="http://www.w3.org/2000/svg" width="40" height="40"><circle r="9" fill="#a00"/></svg>',
    )
    await ada.confirm('Upload')
    await poll(() => widthOf('assets/mark.svg')).toBe(40)
  })

  it('keeps work that a full storage could not take, when a second tab changes what is stored', async () => {
    await stage.addTenant('full', forkSaying('first'))
    const context = await newContext()
    const first = await openEditor('full', 'Eve', 'editor', context)
    await first.open('card.tsx')
    await first.page.evaluate(() => {
      localStorage.setItem('room', 'x'.repeat(2000))
      for (let size = 2 ** 22, at = 0; size > 16; at++) {
        try {
          localStorage.setItem(`ballast ${at}`, 'x'.repeat(size))
        } catch {
          size /= 2
        }
      }
      localStorage.removeItem('room')
    })
    await first.write(`${cardSaying('precious')}\n${'// A long note.\n'.repeat(200)}`)
    await first.shows("This browser's storage is full")

    const second = await openEditor('full', 'Eve', 'editor', context)
    await second.button('New file').click()
    await second.dialog.getByLabel('Path').fill('src/second.css')
    await second.confirm('Create')
    await first.item('second.css').waitFor()
    await first.button('Save draft').click()
    await first.confirm('Save')
    expect((await stage.client.revision('full', 2)).files).toMatchObject({
      [CARD]: expect.stringContaining('precious'),
      'src/second.css': expect.any(String),
    })
  })
})

describe('with a release that is uploaded and not yet deployed', () => {
  let next
  const upload = async ({ manifest }, label) =>
    stage.client.waitForJob(await stage.client.uploadRelease({ manifest, label }))
  beforeAll(async () => {
    next = await buildShop(join(scratchFolder(), 'next'), {
      [CARD]: (text) => text.replace('{product.name}</h3>', '{product.name} (2.5)</h3>'),
      'src/delivery.ts': () => "export const deliveryDay = () => 'soon'\n",
    })
  })

  it('shows a shared link on the live site, and warns of one that does not compile', async () => {
    const delivery =
      "import { addBusinessDays } from 'date-fns'\nexport const deliveryDay = () => String(addBusinessDays(0, 1))\n"
    await stage.addTenant('linked')
    await stage.client.save('linked', {
      base: 0,
      files: { ...forkSaying('shared'), 'src/delivery.ts': delivery },
    })
    const link = await stage.client.createLink('linked', { revision: 1 })
    await upload(next, '2.5')
    const guest = await (await newContext()).newPage()
    await guest.goto(stage.client.linkUrl(link))
    await shopIn(guest.frameLocator('iframe')).shows('Morning mug shared')

    const ada = await openEditor('linked')
    await ada.open('card.tsx')
    await ada.write('export default function (')
    await ada.pageIs('It does not compile')
    await ada.button('Share a link to the draft').click()
    await ada.says('The draft does not compile')
    await ada.press('Create a link')
    await ada.says('Revision 2 does not compile on release')
  })

  it('publishes a resolved conflict for the release that it was merged for, after a reload too', async () => {
    await stage.addTenant('merged', forkSaying('ours'))
    await upload(next, '2.5')
    await stage.client.waitForJob(await stage.client.createJob({ kind: 'upgrade', tenants: ['merged'] }))
    const page = await (await newContext()).newPage()
    const editor = editorIn(page)
    await page.goto(`${stage.url}/editor/#token=${await stage.tokenFor('Pat', 'merged', 'publisher')}`)
    await editor.open('card.tsx')
    await editor.hasCode('<<<<<<<')
    await editor.write(cardSaying('ours (2.5)'))
    await page.reload()
    await editor.pageIs('The draft was merged for release 2.5')
    await editor.publish()
    const script = async ({ manifest }) =>
      (await fetch(stage.client.scriptUrl('merged', manifest.release))).text()
    expect(
      [await script(stage.build), await script(next)].map((text) => text.includes('ours (2.5)')),
    ).toEqual([false, true])

    await upload(stage.build)
    const ada = await openEditor('merged')
    await ada.open('card.tsx')
    await ada.button('Merge back to this older release').waitFor()
    await ada.goTo('Fleet')
    await ada.button('Merge back to this older release').click()
    await ada.says('Release 2.4 is older than')
  })

  it('carries a fork after a file that moved, from the draft or from the fleet', async () => {
    const moved = await buildShop(join(scratchFolder(), 'moved'), {
      'src/views/tile.tsx': () => card,
      'src/views/twin.tsx': () => card,
      'src/views/grid.tsx': (text) =>
        `import Twin from './twin'\n${text.replace("'./card'", "'./tile'")}\nObject.assign(window, { Twin })\n`,
    })
    for (const id of ['by-hand', 'by-job']) await stage.addTenant(id, forkSaying(id))
    await upload(moved, '2.6')
    const ada = await openEditor('by-hand')
    await ada.page.getByLabel('Release').selectOption('2.6')
    await ada.open('card.tsx')
    await ada.button('Follow its original').click()
    await ada.confirm('Move it there')
    await ada.shows(/It has moved to src\/views\/t/)
    await ada.problems.getByText('No problems').waitFor()

    await ada.goTo('Fleet')
    await ada.button('Merge into forks').click()
    const item = ada.dialog.locator('details').filter({ hasText: 'by-job' })
    await ada.button('Move it there', item).click()
    await item.getByText('It follows its original here').waitFor({ state: 'attached' })
  })
})
