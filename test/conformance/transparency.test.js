import { describe, expect, it } from 'vitest'
import { rows } from '../support/rows.js'
import { buildFixture, fixtures } from '../support/fixtures.js'
import { openPage, plain } from '../support/page.js'
import { copyFixture } from '../support/project.js'

describe.each(rows)('$name with no override', (bundler) => {
  it.each(Object.keys(fixtures))('runs the %s fixture as it runs without the plugin', async (name) => {
    const observe = async (build) => {
      const page = await openPage(build)
      return { snapshot: plain(await page.app.snapshot()), log: page.log, errors: page.consoleErrors }
    }
    const expected = await observe(await bundler.build(copyFixture(name), { options: false }))
    expect(await observe(await buildFixture(bundler, name))).toEqual(expected)
  })
})
