import fc from 'fast-check'
import { describe, expect, it } from 'vitest'
import { databases } from './support/databases.js'
import { openWorkbench } from './support/server.js'
import { CARD, fork, one, three, two } from './support/shop.js'

const builds = [one, two, three]
const build = fc.nat(2)

const action = fc.oneof(
  fc.record({ save: build }),
  { weight: 3, arbitrary: fc.record({ publish: build, clash: fc.boolean() }) },
  fc.record({ upgrade: build }),
  { weight: 2, arbitrary: fc.record({ rollback: fc.nat() }) },
)

describe.each(databases)('any history on $name', (kind) => {
  it('comes back exactly, at every point and for every release', async () => {
    const { client, upload, save, ship, run, script } = await openWorkbench(kind, {})
    await upload(two)
    await upload(three)
    let tenants = 0

    const property = fc.asyncProperty(fc.array(action, { minLength: 8, maxLength: 12 }), async (actions) => {
      const id = `t${tenants++}`
      await client.createTenant({ id })
      async function observe() {
        const { draft, published } = await client.state(id)
        const scripts = await Promise.all(builds.map((each) => script(id, each)))
        return { draft: draft.files, published: published?.revision, scripts }
      }
      // A job that changes nothing still marks a moment on the server's clock.
      const now = async () =>
        (await run({ kind: 'rollback', to: '2000-01-01T00:00:00Z', tenants: [id], dryRun: true })).finished
      const past = [{ time: await now(), seen: await observe() }]

      for (const [step, next] of actions.entries()) {
        if ('save' in next) await save(id, fork(`Draft ${step}`, builds[next.save]))
        if ('publish' in next) {
          const files = fork(`Live ${step}`, builds[next.publish])
          if (next.clash) files[CARD] = files[CARD].replace(/'.*ard'/, "'Ours'")
          await ship(id, files, builds[next.publish])
        }
        if ('upgrade' in next)
          await run({ kind: 'upgrade', release: builds[next.upgrade].manifest.release, tenants: [id] })
        if ('rollback' in next) {
          const { time, seen } = past[next.rollback % past.length]
          const job = await run({ kind: 'rollback', to: time, tenants: [id] })
          expect(await observe()).toEqual(seen)
          if (step % 2) {
            await run({ kind: 'undo', job: job.id })
            expect(await observe()).toEqual(past.at(-1).seen)
          }
        }
        past.push({ time: await now(), seen: await observe() })
      }
    })
    await fc.assert(property, { seed: 6, numRuns: 3 })
  })
})
