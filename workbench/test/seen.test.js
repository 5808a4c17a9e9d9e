import { describe, expect, it } from 'vitest'
import { databases, sqlite } from './support/databases.js'
import { cli, openWorkbench, refusal } from './support/server.js'
import { CARD, fork, one, three, two } from './support/shop.js'
import { hire } from './support/team.js'

const changesIn = async (request) => (await refusal(request)).changed.map(({ message }) => message)

async function openTeam(kind) {
  const server = await openWorkbench(
    kind,
    { acme: fork('Stable') },
    { previewUrl: 'https://{tenant}.example.com/' },
  )
  const [eve, pat, sam] = [
    await hire(server, 'Eve', 'editor'),
    await hire(server, 'Pat', 'publisher'),
    await hire(server, 'Sam', 'publisher'),
  ]
  await eve.save('acme', fork('Next'))
  return { ...server, eve, pat, sam }
}

describe.each(databases)('acting on what was seen, on $name', (kind) => {
  it('refuses a publish or an abort once anything that it names has changed, and says what', async () => {
    const { eve, pat, sam, upload, page, client } = await openTeam(kind)
    const { id } = await eve.client.askForReview('acme', { revision: 2 })
    let seen = await pat.look()
    await eve.client.closeReview('acme', id)
    expect(await changesIn(seen.publish('acme', { revision: 2 }))).toEqual([
      'The review of revision 2 was withdrawn by Eve.',
    ])

    seen = await pat.look()
    await eve.save('acme', fork('Unseen'))
    await eve.client.askForReview('acme', { revision: 3 })
    await upload(two, { label: '2.0' })
    expect(await changesIn(seen.publish('acme', { revision: 2 }))).toEqual([
      'Eve saved revision 3.',
      'Eve asked for a review of revision 3.',
      'Ada made release 2.0 current.',
    ])
    expect((await page('acme'))[1]).toBe('Stable')

    await (await pat.look()).publish('acme', { revision: 3, percent: 10 })
    seen = await pat.look()
    await sam.client.publish('acme', { revision: 3, percent: 20 })
    expect(await changesIn(seen.abortRollout('acme'))).toEqual([
      'The rollout now gives revision 3 to 20% of visitors.',
    ])
    await sam.client.abortRollout('acme')
    await sam.client.publish('acme', { revision: 3, percent: 10 })
    expect(await changesIn(seen.abortRollout('acme'))).toEqual([
      'The rollout of revision 3 has ended. Sam aborted it.',
      'Sam started a rollout of revision 3 to 10% of visitors.',
    ])

    seen = await eve.look()
    await sam.client.publish('acme', { revision: 3 })
    expect(await changesIn(seen.discard('acme', { base: 3 }))).toContain('Sam published revision 3.')
    expect(await changesIn(client.seeing({ draft: 2 }).deleteTenant('acme'))).toEqual([
      'Eve saved revision 3.',
    ])
  })

  it('lets one of two people who saw the same thing act', async () => {
    const { pat, sam, client } = await openTeam(kind)
    const views = [await pat.look(), await sam.look()]
    const outcomes = await Promise.allSettled(
      views.map((seen, at) => seen.publish('acme', { revision: 2, percent: 10 + at })),
    )
    const winner = outcomes.findIndex(({ status }) => status === 'fulfilled')
    expect(outcomes[1 - winner].reason.changed).toMatchObject([{ part: 'rollout' }])
    expect((await client.rollouts('acme')).items).toMatchObject([{ percent: 10 + winner }])
  })

  it("records who ended someone else's review or rollout, and tells both", async () => {
    const { eve, pat, sam, save, upload, run } = await openTeam(kind)
    await pat.client.publish('acme', { revision: 2, percent: 10 })
    await eve.save('acme', fork('Reviewed'))
    await eve.client.askForReview('acme', { revision: 3 })
    const rollout = { kind: 'rollout', revision: 2, author: 'Pat', closer: 'Sam' }
    expect((await sam.client.publish('acme', { revision: 3 })).ended).toMatchObject([rollout])
    expect((await pat.client.standing('acme')).ended).toMatchObject([rollout])
    expect((await eve.client.standing('acme')).ended).toEqual([])

    await save('acme', fork('Waiting'))
    await eve.client.askForReview('acme', { revision: 4 })
    await upload(two)
    const said = {
      ends: { reviews: 1, rollouts: 0 },
      items: [{ notes: [{ message: "It ends Eve's review of revision 4." }] }],
    }
    expect(await run({ kind: 'upgrade', dryRun: true })).toMatchObject(said)
    const job = await run({ kind: 'upgrade' })
    expect(job).toMatchObject({ ...said, counts: { changed: 1 } })
    expect((await eve.client.standing('acme')).ended).toMatchObject([
      { kind: 'review', revision: 4, closer: 'Ada', reason: expect.stringContaining(`job ${job.id}`) },
    ])
  })

  it('holds a job to its dry run', async () => {
    const { client, eve, pat, ship, run, finish, page } = await openTeam(kind)
    const request = { kind: 'rollback', to: '2001-01-01T00:00:00Z', keepDrafts: true }
    async function applyAfter(meanwhile) {
      const { id } = await run({ ...request, dryRun: true })
      await meanwhile()
      return finish(client.seeing({ dryRun: id }).createJob(request))
    }
    for (const meanwhile of [
      () => eve.client.askForReview('acme', { revision: 2 }),
      () => pat.client.publish('acme', { revision: 2, percent: 5 }),
      () => pat.client.publish('acme', { revision: 2 }),
      () => client.createTenant({ id: 'late' }).then(() => ship('late', fork('Late'))),
    ])
      expect(await applyAfter(meanwhile)).toMatchObject({ status: 'failed', counts: { blocked: 1 } })
    expect((await page('acme'))[1]).toBe('Next')
    expect(await applyAfter(() => eve.save('acme', fork('Only a draft')))).toMatchObject({ status: 'done' })
    expect((await page('acme'))[1]).toBe('Thanks')
    expect((await refusal(client.seeing({ dryRun: 1 }).createJob(request))).message).toMatch(
      /not a finished dry run/,
    )
  })

  it('keeps a link working on the live release, and ends it with its author or the switch', async () => {
    const { url, client, eve, pat, upload, database } = await openTeam(kind)
    const open = async ({ secret }) => {
      const response = await fetch(`${url}/shared`, { headers: { authorization: `Bearer ${secret}` } })
      return response.ok ? (await response.json()).release : response.status
    }
    const links = [eve, eve, pat].map(({ client: own }) => own.createLink('acme', { revision: 2 }))
    const [link, older, other] = await Promise.all(links)
    await kind.query(database, `update links set token = null where id = '${older.id}'`)
    expect(link.warnings).toBeUndefined()
    await upload(three)
    expect(await open(link)).toBe(one.manifest.release)
    expect((await eve.client.createLink('acme', { revision: 2 })).warnings[0].message).toMatch(
      /does not compile/,
    )

    for (const flip of [client.setEnabled, (enabled) => client.updateTenant('acme', { enabled })]) {
      await flip(false)
      expect(await open(link)).toBe(410)
      await flip(true)
    }
    expect(await open(older)).toBe(one.manifest.release)
    await client.revokeToken(eve.tokenId)
    await client.createToken({ name: 'Eve', tenant: 'acme' })
    expect(await Promise.all([link, older, other].map(open))).toEqual([401, 401, one.manifest.release])
    expect((await client.links('acme')).items.filter(({ revoked }) => !revoked)).toMatchObject([
      { id: other.id },
    ])
  })
})

it('applies the rule on every route that changes anything, and refuses a part that it cannot compare', async () => {
  const lines = []
  const { url, token } = await openWorkbench(
    sqlite,
    { acme: {} },
    { log: (line) => lines.push(JSON.parse(line)), logLevel: 'debug' },
  )
  const changing = lines.filter(
    ({ msg, method, url: path }) =>
      msg === 'route' && /^(?:PUT|POST|PATCH|DELETE)$/.test(method) && path.startsWith('/api'),
  )
  async function send({ method, url: path }, seen) {
    const headers = { authorization: `Bearer ${token}`, 'workbench-seen': seen }
    const response = await fetch(url + path.replace(':tenant', 'acme').replace(/:\w+/g, '1'), {
      method,
      headers,
    })
    return (await response.json()).error
  }
  expect(changing.length).toBeGreaterThan(20)
  for (const route of changing)
    expect([route.url, (await send(route, '{"release":"other"}')).changed]).toMatchObject([
      route.url,
      [{ part: 'release' }],
    ])
  const flip = { method: 'PUT', url: '/api/switch' }
  expect((await send(flip, '{"draft":1}')).message).toMatch(/Workbench-Seen.*draft/)
  expect((await send(flip, 'draft=1')).message).toMatch(/not JSON/)
})

it('publishes a review for its own release, and names a step back to an older one as such', async () => {
  const { client, eve, pat, upload, save, run, page, ...server } = await openTeam(sqlite)
  await eve.client.askForReview('acme', { revision: 2, release: one.manifest.release })
  await upload(two)
  await pat.client.publish('acme', { revision: 2 })
  expect((await page('acme', one))[1]).toBe('Next')

  await save('acme', fork('Merged', two))
  expect((await client.publish('acme', { revision: 3 })).warnings).toBeUndefined()
  await upload(one)
  expect((await client.publish('acme', { revision: 3 })).warnings).toEqual([
    { file: CARD, message: expect.stringContaining(`the later release ${two.manifest.release}`) },
  ])
  expect((await run({ kind: 'upgrade', dryRun: true })).message).toMatch(/^Merge the older release/)
  expect((await cli(server, 'upgrade')).stderr).toMatch(/is older than/)
})
