/** `npm start`. */
import { rm } from 'node:fs/promises'
import { bundlers } from './build/bundlers.js'
import { inPlayground } from './build/paths.js'
import { buildSite } from './build/site.js'
import { serve } from './serve.js'
import { startPlaygroundWorkbench } from './workbench.js'

function readPort(variable: string, usual: number): number {
  const text = process.env[variable]
  if (!text) return usual
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text)
  throw new Error(
    `${variable} is "${text}". Set it to a number from 0 to 65535, or unset it to use ${usual}.`,
  )
}

try {
  const folder = inPlayground('dist')
  // The ports come first, so that a second start fails at once and leaves the first one's files alone.
  const { url } = await serve(folder, readPort('PORT', 4700))
  const workbench = await startPlaygroundWorkbench({
    database: inPlayground('.cache/workbench.db'),
    port: readPort('WORKBENCH_PORT', 4780),
    previewUrl: `${url}${bundlers[0]!.id}/{tenant}.html`,
  })
  console.log('Making production builds of the playground…')
  await rm(folder, { recursive: true, force: true })
  const { report, storefronts } = await buildSite(folder, {
    overridesUrl: workbench.overridesUrl,
    workbenchUrl: workbench.url,
    onProgress: (message) => console.log(`  ${message}`),
  })
  await workbench.load(storefronts[0]!.manifest, report.customers)
  const { secret } = await workbench.createToken({ name: 'You', tenant: null })
  console.log(`\nThe playground is at ${url}`)
  console.log(`The editor is at ${workbench.url}/editor/#token=${secret}`)
  console.log(`The workbench is at ${workbench.url}, and this is an admin token for it:`)
  console.log(`  export WORKBENCH_TOKEN=${secret}\nPress Ctrl+C to stop.`)
} catch (error) {
  console.error((error as Error).message)
  process.exit(1)
}
