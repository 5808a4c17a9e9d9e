import { beforeAll, expect, it, onTestFinished } from 'vitest'
import { createRenderer } from '../../dist/server.js'
import { scratchFolder } from '../support/project.js'
import { buildSmallServer } from '../support/small-server.js'

let entry, tenants
beforeAll(async () => {
  const index = `import { name } from './name.js'
    const thread = Math.random()
    export async function render(delay) {
      if (delay) await new Promise((resolve) => setTimeout(resolve, delay))
      return { name: name(), thread }
    }`
  const server = await buildSmallServer(scratchFolder(), index)
  entry = server.entry
  tenants = await Promise.all([...'abcde'].map(server.tenantOf))
})

function open(options) {
  const errors = []
  const renderer = createRenderer({
    entry,
    onError: (error, name) => errors.push(`${name}: ${error.message}`),
    ...options,
  })
  onTestFinished(renderer.close)
  const threads = new Set()
  /** Gives the number of threads that those requests had to start. */
  async function startsFor(sequence) {
    const before = threads.size
    for (const tenant of sequence) {
      const { output } = await renderer.render(tenant)
      expect(output.name).toBe(tenant.name)
      threads.add(output.thread)
    }
    return threads.size - before
  }
  return { ...renderer, errors, startsFor }
}

const times = (count, sequence) => Array(count).fill(sequence).flat()

it('starts a thread for few requests when one tenant too many take turns', async () => {
  const { startsFor } = open({ maxTenants: 4 })
  await startsFor(times(2, tenants))
  expect(await startsFor(times(4, tenants))).toBeLessThanOrEqual(5)
})

it('keeps a busy tenant through a run of rare ones, and lets it go once it is quiet', async () => {
  const [busy, ...rare] = tenants
  const { startsFor } = open({ maxTenants: 2 })
  await startsFor([busy, busy, busy, ...rare])
  expect(await startsFor([busy])).toBe(0)
  await startsFor(times(4, rare.slice(0, 2)))
  expect(await startsFor(times(4, rare.slice(0, 2)))).toBe(0)
})

it('gives the stock page to a request that has waited too long for a thread, and blames no script', async () => {
  const { render, errors, startsFor } = open({ maxTenants: 1, timeout: 2000 })
  // Each has the one thread for over a quarter of the limit, so the last is not reached in time.
  const pages = await Promise.all(tenants.map((tenant) => render(tenant, 600)))
  expect(pages[0]).toMatchObject({ overridden: true })
  expect(pages[4]).toMatchObject({ overridden: false, output: { name: 'stock' } })
  expect(errors.at(-1)).toMatch(/^e: A render waited more than 2000 ms for a thread.*maxTenants/)
  expect(await startsFor([tenants[4]])).toBe(1)
})
