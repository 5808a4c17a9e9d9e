import { beforeAll, expect, it } from 'vitest'
import { sqlite } from './support/databases.js'
import { openWorkbench, refusal } from './support/server.js'
import { buildVueApp } from './support/vue-checkout.js'

const labelOf = (text) => ({ 'src/views/label.ts': `export const label = () => '${text}'\n` })

let app
beforeAll(async () => void (app = await buildVueApp()))

it.each([
  ['time', 'PROBE_HANG', { projectTimeout: 15 }, /over 15 s/],
  ['memory', 'PROBE_GROW', { projectMemory: 700 }, /over 700 MB/],
])("tells a tenant of the toolchain's limit on %s, and carries on", async (_, probe, limit, message) => {
  const { client, upload, save, ship, script } = await openWorkbench(sqlite, undefined, {
    project: app.root,
    ...limit,
  })
  await upload(app)
  await client.createTenant({ id: 'acme' })
  await save('acme', labelOf(probe))
  expect((await refusal(client.publish('acme', { revision: 1 }))).problems).toMatchObject([
    { message: expect.stringMatching(message) },
  ])
  await ship('acme', labelOf('Mended'))
  expect(await script('acme', app)).toContain('Mended')
})
