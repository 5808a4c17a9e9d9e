import { expect, it } from 'vitest'
import { sqlite } from './support/databases.js'
import { cli, openWorkbench } from './support/server.js'
import { fork, two } from './support/shop.js'
import { reportLoads, reportsUrl } from './support/visitors.js'

it('reviews, shares, rolls out, reports, prunes and deletes from the command line', async () => {
  const server = await openWorkbench(
    sqlite,
    { acme: fork('Stable') },
    { previewUrl: 'https://{tenant}.example.com/' },
  )
  const { url, client, save, upload } = server
  async function run(line, { token = server.token, code = 0 } = {}) {
    const result = await cli({ url, token }, ...line.split(' '))
    expect([line, result.code, code ? '' : result.stderr.replace(/^Created.*\n/, '')]).toEqual([
      line,
      code,
      '',
    ])
    return result.stdout.trim()
  }

  const token = await run('token create Eve --tenant acme --role editor --expires 2h')
  const { role, expires } = (await client.tokens()).items.find(({ name }) => name === 'Eve')
  expect([role, Math.round((Date.parse(expires) - Date.now()) / 3_600_000)]).toEqual(['editor', 2])
  await run('token create Eve --all-tenants', { code: 2 })

  await save('acme', fork('Next'))
  await run('publish acme', { token, code: 1 })
  await run('review ask acme -m Please', { token })
  expect(await run('link create acme --expires 1d', { token })).toMatch(/\/editor\/shared\.html#uol_/)
  await run(`link revoke acme ${JSON.parse(await run('link list acme --json'))[0].id}`)
  expect(await run('publish acme --revision 2 --percent 10')).toMatch(/revision 2 to 10% of visitors/)
  expect(await run('review list acme')).toMatch(/Eve +published +Please/)
  expect(await run('rollout set acme 50')).toMatch(/to 50%/)

  await reportLoads(reportsUrl(url, 'acme'), 2, 2, 2)
  await expect.poll(async () => (await client.health('acme')).failing, { timeout: 30_000 }).toBe(true)
  expect(await run('health acme', { code: 1 })).toMatch(
    /Revision 2 \(rollout, failing\): 2 loads, 100% with errors\n +2x Error: no/,
  )
  expect(await run('report --fail-on failing', { code: 1 })).toMatch(/acme: failing[^]*1 failing/)
  await run('rollout abort acme')
  await run('rollout finish acme', { code: 1 })
  expect(await run('health')).toBe('0 tenants failing.')

  await upload(two)
  expect(await run('prune --keep 1 --dry-run')).toMatch(/pages still report from it/)
  await run('tenant delete acme --yes')
  expect(await run('prune --keep 1')).toMatch(/Pruned 1 release\.$/)
})
