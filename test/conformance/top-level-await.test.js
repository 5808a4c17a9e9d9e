import { beforeAll, describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { buildFixture } from '../support/fixtures.js'
import { exporting, openPage } from '../support/page.js'

describe.each(rows)('$name with top-level await', (bundler) => {
  let build
  beforeAll(async () => {
    build = await buildFixture(bundler, 'async')
  })
  const id = (name) => build.id(`src/exposed/${name}`)
  const slow = (values) => async (module, exports) => {
    await Promise.resolve()
    Object.assign(exports, values)
  }
  const rejecting = () => Promise.reject(new Error('oops'))

  it('makes importers wait for an early override, and does not run the original', async () => {
    const page = await openPage(build, (runtime) =>
      runtime.override({ [id('config')]: slow({ theme: 'dark', region: 'us' }) }),
    )
    expect([page.app.themeAtStart, page.app.banner(), await page.app.lazy()]).toEqual([
      'dark',
      'a dark banner',
      'lazy dark',
    ])
    expect(page.log).not.toContain('config')
  })

  it('waits for the original when an export is left out', async () => {
    const { app } = await openPage(build, (runtime) =>
      runtime.override({ [id('config')]: exporting({ region: 'us' }) }),
    )
    expect([app.themeAtStart, app.config()]).toEqual(['light', 'light us'])
  })

  it('lets an override wait for its original', async () => {
    const { app } = await openPage(build, (runtime) =>
      runtime.override({
        [id('config')]: async (module, exports, require) => {
          exports.theme = `very ${(await require.load(id('config'))).theme}`
        },
      }),
    )
    expect(app.banner()).toBe('a very light banner')
  })

  it('runs importers after a late override has ended, then resolves', async () => {
    const page = await openPage(build)
    await page.app.lazy()
    page.takeLog()
    const result = page.runtime.override({ [id('config')]: slow({ theme: 'dark' }) })
    expect(page.app.config()).toBe('light eu')
    expect(await result).toMatchObject({ ok: true })
    expect([page.app.config(), page.app.banner(), await page.app.lazy()]).toEqual([
      'dark eu',
      'a dark banner',
      'lazy dark',
    ])
    expect(page.log.sort()).toEqual(['banner', 'lazy'])
  })

  it('runs an asynchronous importer of a synchronous module again', async () => {
    const { app, runtime } = await openPage(build)
    await runtime.override({ [id('plain')]: exporting({ plain: 'the' }) })
    expect(app.banner()).toBe('the light banner')
  })

  it('applies batches in the order given', async () => {
    const { app, runtime } = await openPage(build)
    runtime.override({ [id('config')]: slow({ theme: 'first' }) })
    runtime.restore()
    await runtime.override({ [id('config')]: exporting({ theme: 'last' }) })
    expect(app.banner()).toBe('a last banner')
  })

  it('runs a cycle again without deadlock', async () => {
    const page = await openPage(build)
    page.takeLog()
    await page.runtime.invalidate([id('second')])
    expect([page.app.first(), page.log]).toEqual(['first after one', ['second', 'first']])
  })

  it('runs the original when an early override rejects', async () => {
    const page = await openPage(build, (runtime) => runtime.override({ [id('config')]: rejecting }))
    expect([page.app.banner(), page.consoleErrors[0].message]).toEqual(['a light banner', 'oops'])
  })

  it('undoes a late batch that rejects', async () => {
    const { app, runtime } = await openPage(build)
    const result = await runtime.override({
      [id('plain')]: exporting({ plain: 'the' }),
      [id('banner')]: rejecting,
    })
    expect([result.error.message, app.plain(), app.banner()]).toEqual(['oops', 'a', 'a light banner'])
    expect(await app.lazy()).toBe('lazy light')
  })

  it('refuses an asynchronous override of a synchronous module', async () => {
    const { app, runtime } = await openPage(build)
    const result = await runtime.override({ [id('plain')]: slow({ plain: 'the' }) })
    expect([result.error.message, app.plain()]).toEqual([`Module ${id('plain')} is not async`, 'a'])
  })
})
