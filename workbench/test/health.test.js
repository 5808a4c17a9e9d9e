import { createHmac } from 'node:crypto'
import fc from 'fast-check'
import { describe, expect, it, onTestFinished, vi } from 'vitest'
import { startWorkbench } from '../dist/index.js'
import { countError } from '../src/server/health/error-counts.ts'
import { createSampler } from '../src/server/health/sampler.ts'
import { failsMore, judge } from '../src/server/health/verdicts.ts'
import { databases } from './support/databases.js'
import { cli, createDatabase, openWorkbench } from './support/server.js'
import { CARD, fork, one } from './support/shop.js'
import { postReport, reportLoads, reportsUrl } from './support/visitors.js'
import { listenForWebhooks } from './support/webhooks.js'

const { release } = one.manifest
const SECRET = 'a secret of sixteen characters or more'
const poll = (read) => expect.poll(read, { timeout: 30_000 })

describe.each(databases)('health on $name', (kind) => {
  it('counts loads, finds the line that threw, marks the tenant and tells the operator once', async () => {
    const { deliveries, options } = await listenForWebhooks(SECRET, (count) => (count === 1 ? 500 : 204))
    const server = await openWorkbench(kind, { acme: fork('Oops'), globex: fork('Fine'), plain: {} }, options)
    const { url, client, script, ship, database } = server
    const clock = async () => (await kind.query(database, 'select clock from state'))[0].clock
    const before = await clock()
    const lines = (await script('acme')).split('\n')
    const line = lines.findIndex((each) => each.includes('Oops'))
    const error = {
      message: 'TypeError: <b>no</b>\u001b[2J',
      frames: [
        [1, 1],
        [line + 1, lines[line].indexOf('"Oops') + 1],
      ],
    }
    await reportLoads(reportsUrl(url, 'globex'), 1, 30, 1)
    await reportLoads(reportsUrl(url, 'plain'), undefined, 2, 2)
    await reportLoads(reportsUrl(url, 'acme'), 1, 4, 2, error)

    await poll(async () => (await client.health('acme')).publications[0]?.loads).toBe(4)
    const health = await client.health('acme')
    expect(health).toMatchObject({
      failing: true,
      publications: [{ revision: 1, state: 'stable', errorRate: 0.5 }],
    })
    expect(health.publications[0].errors).toMatchObject([
      { message: 'TypeError: <b>no</b> [2J', file: CARD, line: 7, column: 29, count: 2 },
    ])
    expect(await clock()).toBe(before)

    const report = await client.report(release)
    expect(report.counts).toEqual({ fine: 2, stale: 0, broken: 0, failing: 1 })
    expect((await client.report(release, { status: 'failing' })).items).toMatchObject([
      { tenant: 'acme', failure: { revision: 1, errorRate: 0.5 } },
    ])
    expect(await cli(server, 'health')).toMatchObject({
      code: 1,
      stdout: expect.stringContaining('acme: failing'),
    })
    const metrics = await (
      await fetch(`${url}/api/metrics`, { headers: { authorization: `Bearer ${server.token}` } })
    ).text()
    for (const sample of [
      'workbench_failing_tenants 1',
      'workbench_reports_total{outcome="taken"} 36',
      'workbench_script_requests_total{outcome="served"} 1',
      'route="/api/tenants/:tenant/health"',
    ])
      expect(metrics).toContain(sample)

    const aboutAcme = () => deliveries.filter(({ body }) => JSON.parse(body).data.tenant === 'acme')
    await poll(() => deliveries.filter(({ body }) => body === deliveries[0].body).length).toBe(2)
    await reportLoads(reportsUrl(url, 'acme'), 1, 1, 1)
    await poll(async () => (await client.health('acme')).publications[0].loads).toBe(5)
    expect(new Set(aboutAcme().map(({ headers }) => headers['webhook-id'])).size).toBe(1)
    const [{ headers, body }] = aboutAcme()
    const signed = `${headers['webhook-id']}.${headers['webhook-timestamp']}.${body}`
    expect(headers['webhook-signature']).toBe(
      `v1,${createHmac('sha256', SECRET).update(signed).digest('base64')}`,
    )
    expect(JSON.parse(body)).toMatchObject({ type: 'tenant.failing', data: { release, revision: 1 } })

    await ship('acme', fork('Mended'))
    expect(await client.health('acme')).toMatchObject({ failing: false, publications: [{ state: 'past' }] })
    expect((await client.failing()).items).toEqual([])
  })

  it('bounds the size, the rate, the distinct messages and the age of reports', async () => {
    const { url, client, ship, database, workbench } = await openWorkbench(kind, {
      acme: fork('One'),
      globex: {},
    })
    const address = reportsUrl(url, 'acme')
    const status = async (report, to = address) => (await postReport(to, report)).status
    const failure = (message, rest) => ({
      revision: 1,
      rate: 1,
      failed: true,
      error: { message, frames: [] },
      ...rest,
    })
    expect(await status(failure('x'.repeat(5000)))).toBe(413)
    for (const bad of ['{', '', '[]', failure(1), failure('x', { revision: -1 }), failure('x', { rate: 0 })])
      expect(await status(bad)).toBe(400)
    expect(await status(failure('x'), reportsUrl(url, 'nobody'))).toBe(404)

    await ship('acme', fork('Two'))
    await kind.query(database, 'update builds set until = 1 where until is not null')
    await status(failure('Of a revision that ended long ago'))
    await status(failure('Of a revision that never was', { revision: 77 }))
    for (let at = 0; at < 39; at++) await status(failure(`Error ${at}`, { revision: 2 }))
    for (const rate of [1, 1e-9]) await status(failure(`\0${'y'.repeat(2000)}`, { revision: 2, rate }))
    await poll(async () => (await client.health('acme')).publications[0]?.reports).toBe(41)
    const { publications } = await client.health('acme')
    expect(publications).toMatchObject([{ revision: 2, loads: 44 }])
    expect(publications[0].errors).toHaveLength(21)
    expect(publications[0].errors.at(-1)).toMatchObject({
      message: expect.stringMatching(/^Other errors/),
      count: 20,
    })
    expect(publications[0].errors[0].message).toBe('y'.repeat(299))

    const flood = await Promise.all(Array.from({ length: 250 }, () => status({ rate: 1, failed: false })))
    expect(flood).toContain(429)
    expect(await status({ rate: 1, failed: false }, reportsUrl(url, 'globex'))).toBe(204)

    await workbench.close()
    const tables = ['health', 'health_counts', 'health_errors']
    for (const table of tables)
      await kind.query(database, `update ${table} set time = time - ${8 * 86_400_000}`)
    await openWorkbench(kind, undefined, { database })
    for (const table of tables) await poll(() => kind.query(database, `select * from ${table}`)).toEqual([])
  })

  it('names the commonest error, though hundreds of rare ones came first', async () => {
    const { url, client, database } = await openWorkbench(
      kind,
      { acme: fork('One') },
      { trustProxy: '127.0.0.1' },
    )
    const fail = (message, sender) =>
      postReport(
        reportsUrl(url, 'acme'),
        { revision: 1, rate: 1, failed: true, error: { message, frames: [] } },
        { 'x-forwarded-for': `192.0.2.${sender}` },
      )
    const reports = async () => (await client.health('acme')).publications[0]?.reports
    await Promise.all(Array.from({ length: 230 }, (_, at) => fail(`Rare ${at}`, 1)))
    await poll(reports).toBe(230)
    await Promise.all(Array.from({ length: 40 }, (_, at) => fail(at % 4 ? `Later ${at}` : 'Common', 2)))
    await poll(reports).toBe(270)

    const { errors } = (await client.health('acme')).publications[0]
    expect(errors[0]).toMatchObject({ message: 'Common', count: 10 })
    expect(errors.reduce((sum, { count }) => sum + count, 0)).toBe(270)
    expect((await client.failing()).items[0].message).toBe('Common')
    expect(await kind.query(database, 'select hash from health_errors')).toHaveLength(201)
  })

  it('warns of a rollout that reaches nobody, or that fails, before and as it is finished', async () => {
    const { url, client, save } = await openWorkbench(kind, { acme: fork('Stable'), keyed: fork('Stable') })
    const warnings = async (tenant) => (await client.standing(tenant)).rolloutWarnings
    for (const [tenant, keys] of [
      ['keyed', [true, false, false, false]],
      ['acme', [false, false, false]],
    ]) {
      await save(tenant, fork('Next'))
      await client.publish(tenant, { revision: 2, percent: 10 })
      for (const keyed of keys)
        await postReport(reportsUrl(url, tenant), { revision: 1, rate: 1, failed: false, keyed })
    }
    await poll(() => warnings('acme')).toEqual([expect.stringMatching(/reaches nobody.*`visitor`/)])
    expect(await warnings('keyed')).toEqual([])

    await reportLoads(reportsUrl(url, 'acme'), 2, 4, 2)
    await poll(() => warnings('acme')).toEqual(['It is failing on 50% of loads: Error: no'])
    expect((await client.publish('acme', { revision: 2 })).warnings).toEqual([
      { message: 'It is failing on 50% of loads: Error: no' },
    ])
  })

  it.each([
    [true, 'halted'],
    [false, 'running'],
  ])('with autoHalt %s, leaves a failing rollout %s, and changes nothing else', async (autoHalt, outcome) => {
    const { url, client, save, script } = await openWorkbench(
      kind,
      { acme: fork('Stable'), alike: fork('Stable') },
      { autoHalt },
    )
    const stable = await script('acme')
    for (const [tenant, stableFailures] of [
      ['alike', 10],
      ['acme', 0],
    ]) {
      await save(tenant, fork('Next'))
      await client.publish(tenant, { revision: 2, percent: 50 })
      await reportLoads(reportsUrl(url, tenant), 1, 12, stableFailures)
      await reportLoads(reportsUrl(url, tenant), 2, 12, 11)
    }
    // Batches are handled in turn, so once a later one shows, those before it have had their effect.
    for (const reports of [13, 14]) {
      await reportLoads(reportsUrl(url, 'acme'), 1, 1)
      await poll(async () => (await client.health('acme')).publications[1]?.reports).toBe(reports)
    }
    expect(await client.state('acme')).toMatchObject({
      tenant: { published: 1, draft: 2, enabled: true },
      rollout: { status: outcome },
    })
    expect((await script('acme')) === stable).toBe(autoHalt)
    expect(await client.state('alike')).toMatchObject({
      tenant: { published: 1, enabled: true },
      rollout: { status: 'running' },
    })
  })
})

it('does not start with a webhook that it cannot sign', async () => {
  const starting = startWorkbench({
    database: await createDatabase(databases[0]),
    port: 0,
    webhookUrl: 'http://127.0.0.1/',
  })
  await expect(starting).rejects.toThrow(/WORKBENCH_WEBHOOK_SECRET/)
})

it('counts a whole IPv6 network as one sender, which cannot lower the sample', async () => {
  const { url } = await openWorkbench(databases[0], { acme: {} }, { trustProxy: '127.0.0.1' })
  const address = reportsUrl(url, 'acme')
  const statusFrom = async (sender) =>
    (await postReport(address, { rate: 1, failed: false }, { 'x-forwarded-for': sender })).status
  const statuses = await Promise.all(
    Array.from({ length: 250 }, (_, at) => statusFrom(`2001:db8:0:1::${at}`)),
  )
  expect(statuses.filter((status) => status === 429)).toHaveLength(10)
  expect(await statusFrom('2001:db8:0:2::1')).toBe(204)

  vi.useFakeTimers({ toFake: ['Date'], now: Date.now() + 61_000 })
  onTestFinished(() => vi.useRealTimers())
  expect(await (await fetch(address)).json()).toEqual({ rate: 1 })
})

it('keeps every error that is more than 1 in 200, in any order, and loses no report', () => {
  const stream = fc.array(fc.oneof(fc.nat(5), { weight: 20, arbitrary: fc.nat(5000) }), {
    minLength: 1000,
    maxLength: 1500,
  })
  const property = fc.property(stream, (messages) => {
    const errors = new Map()
    for (const message of messages) countError(errors, `${message}`, { message, frames: [], count: 1 })
    const common = [0, 1, 2, 3, 4, 5].filter(
      (one) => messages.filter((other) => other === one).length > messages.length / 200,
    )
    expect(common.filter((message) => !errors.has(`${message}`))).toEqual([])
    expect([...errors.values()].reduce((sum, { count }) => sum + count, 0)).toBe(messages.length)
  })
  fc.assert(property, { seed: 1, numRuns: 10 })
})

it('samples a busy site down to about 60 reports a minute, and a quiet one in full', () => {
  vi.useFakeTimers()
  onTestFinished(() => vi.useRealTimers())
  const sampler = createSampler()
  function minuteOf(loads) {
    const reports = Math.round(loads * sampler.rateFor('acme'))
    for (let report = 0; report < reports; report++) sampler.count('acme')
    vi.advanceTimersByTime(60_000)
    return reports
  }
  expect([50_000, 50_000, 50_000].map(minuteOf)).toEqual([50_000, 60, 60])
  expect(Array(12).fill(10).map(minuteOf).at(-1)).toBe(10)
})

it('sees a new fault after a long good run, and the recovery after it', () => {
  let verdict = judge(undefined, { reports: 100_000, failures: 0 }, 1)
  verdict = judge(verdict, { reports: 15, failures: 15 }, 2)
  expect(verdict.failing_since).toBe(2)
  expect(judge(verdict, { reports: 40, failures: 0 }, 3).failing_since).toBe(2)
  expect(judge(verdict, { reports: 90, failures: 0 }, 3).failing_since).toBe(null)
})

it('never halts a rollout that fails no more than the stable version, or on a handful of reports', () => {
  const sample = fc
    .integer({ min: 0, max: 500 })
    .chain((reports) => fc.record({ reports: fc.constant(reports), failures: fc.nat(reports) }))
  const property = fc.property(sample, sample, (candidate, stable) => {
    const worse = candidate.failures * stable.reports > stable.failures * candidate.reports
    return !failsMore(candidate, stable) || (worse && candidate.reports >= 10)
  })
  fc.assert(property, { seed: 1, numRuns: 2000 })
  expect(failsMore({ reports: 200, failures: 20 }, { reports: 2000, failures: 20 })).toBe(true)
})
