import { beforeAll, describe, expect, it } from 'vitest'
import { compile } from '../../dist/compiler.js'
import { bundlers } from '../support/bundlers.js'
import { buildFixture, fixtures } from '../support/fixtures.js'
import { createPage, openPage, plain } from '../support/page.js'
import { ejectAll, scriptFor, withoutSources } from './support.js'

const observe = async (page) => ({ snapshot: plain(await page.app.snapshot()), errors: page.consoleErrors })
const overridden = (page) => page.runtime.list().filter((module) => module.overridden).length

describe.each(Object.keys(fixtures))('the %s fixture', (name) => {
  const builds = new Map()
  beforeAll(async () => {
    for (const bundler of bundlers)
      builds.set(bundler, await buildFixture(bundler, name, { options: { sources: true } }))
  })

  describe.each(bundlers)('on $name', (bundler) => {
    const stock = async () => {
      const page = await openPage(builds.get(bundler))
      return { ...(await observe(page)), log: page.log, fetched: page.fetched }
    }
    const openWith = (script) => {
      const page = createPage()
      page.run(script)
      return page.load(builds.get(bundler))
    }

    it.each(bundlers)(
      "runs every module's unchanged source, compiled for $name, as the original",
      async (other) => {
        const { manifest } = builds.get(other)
        const result = await compile(ejectAll(manifest), { manifest: withoutSources(manifest) })
        expect(result.diagnostics.filter(({ code }) => code !== 'order')).toEqual([])
        const page = await openWith(result.script)
        expect({ ...(await observe(page)), log: page.log, fetched: page.fetched }).toEqual(await stock())
        expect(overridden(page)).toBe(page.runtime.list().length)
      },
    )

    it("runs each module's unchanged source alone, before and after the bundle", async () => {
      const build = builds.get(bundler)
      const { snapshot, log } = await stock()
      for (const [file, source] of Object.entries(ejectAll(build.manifest))) {
        if (file.startsWith('.forks/')) continue
        const script = await scriptFor({ [file]: source }, build.manifest)
        const early = await openWith(script)
        expect(await observe(early), file).toEqual({ snapshot, errors: [] })
        // Modules that await side by side may end in any order.
        const order = (names) => (name === 'async' ? names.toSorted() : names)
        expect(order(early.log), file).toEqual(order(log))

        const late = await openPage(build)
        late.run(script)
        await late.settle()
        expect(await observe(late), file).toEqual({ snapshot, errors: [] })
        expect([overridden(early), overridden(late)], file).toEqual([1, 1])
      }
    })

    it("runs each module's wrapper as the original", async () => {
      const build = builds.get(bundler)
      const manifest = withoutSources(build.manifest)
      const { snapshot } = await stock()
      for (const [file, source] of Object.entries(ejectAll(manifest, { wrap: true }))) {
        if (file.startsWith('.forks/')) continue
        const page = await openWith(await scriptFor({ [file]: source }, manifest))
        expect(await observe(page), file).toEqual({ snapshot, errors: [] })
        expect(overridden(page), file).toBe(1)
      }
    })
  })
})
