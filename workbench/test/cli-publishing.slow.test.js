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
  async function run(line, { token = server.token, code = 0, says = /^(?:Created.*\n)?$/ } = {}) {
    const result = await cli({ url, token }, ...line.split(' '))
    expect([line, result.code, result.stderr]).toEqual([line, code, expect.stringMatching(code ? '' : says)])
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

  await reportLoads(reportsUrl(url, 'acme'), 2, 10, 10)
  await expect
    .poll(async () => (await client.health('acme')).publications[0]?.loads, { timeout: 30_000 })
    .toBe(10)
  expect(await run('health acme', { code: 1 })).toMatch(
    /Revision 2 \(rollout, failing\): 10 loads, 100% with errors\n +10x Error: no/,
  )
  expect(await run('report --fail-on failing', { code: 1 })).toMatch(/acme: failing[^]*1 failing/)
  await run('rollout set acme 60', { says: /^Warning: It is failing on 100% of loads: Error: no\n$/ })
  await run('rollout abort acme --revision 1', { code: 1 })
  await run('rollout abort acme --revision 2')
  await run('rollout finish acme', { code: 1 })
  expect(await run('health')).toBe('0 tenants failing.')

  await run('review ask acme', { token })
  await run('review close acme', { token })
  await run('publish acme --review 2', { code: 1 })
  await run('review ask acme', { token })
  await upload(two)
  const dryRun = await run('upgrade --dry-run')
  expect(dryRun).toMatch(/It ends Eve's review of revision 2[^]*It ends 1 open review\./)
  await run('publish acme --review 3')
  await run(`upgrade ${/--approve \d+/.exec(dryRun)[0]}`, { code: 1 })
  await save('acme', fork('Again'))
  await run('review ask acme', { token })
  await run('upgrade', { says: /may end the open review or the rollout of acme/ })

  expect(await run('prune --keep 1 --dry-run')).toMatch(/pages still report from it/)
  expect(await run('prune --keep 1 --force')).toMatch(/Pruned 1 release\.$/)
  await run('tenant delete acme --yes')
})
