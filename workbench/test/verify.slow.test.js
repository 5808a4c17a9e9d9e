import { readFileSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { eject } from '../../dist/compiler.js'
import { launchChromium } from '../../test/support/browser.js'
import { scratchFolder } from '../../test/support/project.js'
import { editorIn } from './editor/support/editor-page.js'
import { databases, sqlite } from './support/databases.js'
import { cli, openWorkbench, refusal } from './support/server.js'
import { CARD, buildShop, edit, fork, one } from './support/shop.js'

/** The second release has another title, and no longer reads the variable that one tenant sets. */
async function buildSite(title, variable) {
  const build = await buildShop({
    'src/index.js': `import { title, footer } from './views/card.js'
      document.body.innerHTML = '<h1>' + title() + '</h1><p style="color: var(--${variable}, black)">' + footer() + '</p>'`,
    [CARD]: `export const title = () => '${title}'\nexport const footer = () => 'Thanks'\n`,
  })
  const tags = build.scripts.map((script) => `<script src="${script}"></script>`)
  writeFileSync(join(build.folder, 'index.html'), `<!doctype html><body>${tags.join('')}`)
  return build
}

describe('the command', () => {
  let first, second
  beforeAll(
    async () =>
      void ([first, second] = await Promise.all([buildSite('Card', 'ink'), buildSite('New card', 'text')])),
  )

  it('catches what only a browser shows, before and after the merge, and puts it in the report', async () => {
    const server = await openWorkbench(sqlite)
    const { url, token, client, upload, ship, run } = server
    await upload(first)
    const forked = edit(eject('src/views/card', { manifest: first.manifest }).files, 'Thanks', 'Cheers')
    for (const [id, files] of Object.entries({
      carried: forked,
      faded: { ...forked, 'theme.css': 'body { --ink: rgb(200, 0, 0) }' },
      plain: null,
    })) {
      await client.createTenant({ id })
      if (files) await ship(id, files)
    }
    await upload(second)
    const folder = scratchFolder()
    const verify = (...args) =>
      cli(server, 'verify', '--site', second.folder, '--previous-site', first.folder, ...args)
    const verdicts = async () =>
      (await client.report(second.manifest.release)).items.map(
        ({ verification }) => verification && `${verification.revision} ${verification.verdict}`,
      )

    expect(await verify('--report', folder)).toMatchObject({
      code: 1,
      stdout: expect.stringMatching(/^faded: broken\n.*color[^]*1 fine, 0 stale, 1 broken/),
    })
    expect(readFileSync(join(folder, 'index.html'), 'utf8')).toContain('data:image/jpeg')
    expect(await verdicts()).toEqual(['1 fine', '1 broken', undefined])

    await run({ kind: 'upgrade' })
    expect((await cli(server, 'report')).stdout).toMatch(
      /faded: \w+, and flagged in a browser\n +That was revision 1/,
    )
    expect(JSON.parse((await verify('--json', '--tenant', 'faded')).stdout).totals).toEqual({
      fine: 0,
      stale: 0,
      broken: 1,
    })
    expect(await verdicts()).toEqual(['1 fine', '2 broken', undefined])

    const browser = await launchChromium()
    onTestFinished(() => browser.close())
    const page = await browser.newPage()
    await page.goto(`${url}/editor/#token=${token}`)
    await editorIn(page).goTo('Fleet')
    const row = (id) => page.getByRole('row').filter({ hasText: id })
    // The list of tenants has such a row too, until the report takes its place.
    await expect
      .poll(() => row('carried').innerText(), { timeout: 30_000 })
      .toMatch(/passed\s+Revision 1\. Verify it again/)
    await page.getByRole('button', { name: '1 flagged' }).click()
    await row('carried').waitFor({ state: 'detached' })
    expect(await row('faded').innerText()).toMatch(/flagged[^]*Seen in a browser, on \/[^]*color/)

    const mistaken = await cli(server, 'verify', '--site', first.folder)
    expect(mistaken).toMatchObject({
      code: 1,
      stderr: expect.stringMatching(/^The page .* runs release \w+, and [^\n]*\n[^\n]*\n$/),
    })
    expect(await verdicts()).toEqual(['1 fine', '2 broken', undefined])
  })
})

describe.each(databases)('verdicts on $name', (kind) => {
  it("replace a tenant's last one, gate the report, and go with the tenant", async () => {
    const server = await openWorkbench(kind, { acme: fork('Acme'), globex: fork('Globex') })
    const { client } = server
    const { release } = one.manifest
    const findings = [{ kind: 'empty', status: 'broken', page: '/', message: 'The page is empty.' }]
    const result = (tenant, verdict) => ({
      tenant,
      revision: 1,
      verdict,
      findings: verdict === 'fine' ? [] : findings,
    })
    await client.addVerifications(release, [result('acme', 'fine'), result('globex', 'broken')])
    expect(
      await client.addVerifications(
        release,
        ['acme', 'gone'].map((id) => result(id, 'broken')),
      ),
    ).toEqual({ stored: 1 })
    await client.addVerifications(release, [result('globex', 'fine')])

    expect(await client.report(release, { status: 'flagged' })).toMatchObject({
      counts: { fine: 2 },
      verified: { fine: 1, stale: 0, broken: 1 },
      items: [{ tenant: 'acme', verification: { findings, author: 'Ada' } }],
    })
    expect((await cli(server, 'report', '--fail-on', 'broken')).code).toBe(1)
    expect((await refusal(client.addVerifications('unknown', []))).status).toBe(404)
    await client.deleteTenant('acme')
    expect((await client.report(release)).verified).toEqual({ fine: 1, stale: 0, broken: 0 })
  })
})
