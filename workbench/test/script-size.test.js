// What a visitor downloads for an override of one line.
import { readFileSync } from 'node:fs'
import { get } from 'node:http'
import { join } from 'node:path'
import { buffer } from 'node:stream/consumers'
import { gunzipSync, gzipSync } from 'node:zlib'
import { expect, it } from 'vitest'
import { runCli } from '../../test/cli/support.js'
import { rspack } from '../../test/support/bundlers.js'
import { createProject } from '../../test/support/project.js'
import { databases } from './support/databases.js'
import { openWorkbench } from './support/server.js'
import { render } from './support/shop.js'

const TITLE = 'src/views/title.js'
const LINE = "export const title = 'Acme'"

// The aim is 2,000 bytes. These are what has been reached, with a tenth to spare.
it.each([
  ['no framework', {}, 4200],
  ['React', { framework: 'react' }, 6500],
  ['Vue', { framework: 'vue' }, 5850],
  ["React and `live: 'preview'`", { framework: 'react', live: 'preview' }, 4900],
])('keeps a script of one line within its gzipped size, with %s', async (_, options, limit) => {
  const root = createProject({
    'src/index.js': "import { title } from './views/title.js'\nglobalThis.app = { render: () => title }",
    [TITLE]: "export const title = 'Stock'",
    [`overrides/${TITLE}`]: LINE,
  })
  const build = await rspack.build(root, { options: { expose: 'src/views/**', ...options } })
  expect(runCli(root, ['build', '--manifest', build.folder, '--out', 'acme.js']).status).toBe(0)
  const built = gzipSync(readFileSync(join(root, 'acme.js')), { level: 9 })

  const { client, upload, ship } = await openWorkbench(databases[0])
  await upload(build)
  await client.createTenant({ id: 'acme' })
  await ship('acme', { [TITLE]: LINE })
  const url = client.scriptUrl('acme', build.manifest.release)
  const served = await buffer(
    await new Promise((resolve) => get(url, { headers: { 'accept-encoding': 'gzip' } }, resolve)),
  )

  for (const zipped of [built, served]) {
    expect(zipped.length).toBeLessThanOrEqual(limit)
    expect(await render(build, String(gunzipSync(zipped)))).toBe('Acme')
  }
})
