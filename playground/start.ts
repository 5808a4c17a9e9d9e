/** `npm start`. */
import { rm } from 'node:fs/promises'
import type { WorkbenchError } from '../workbench/src/client.js'
import { bundlers } from './build/bundlers.js'
import { offerNextRelease } from './build/next-release.js'
import { inPlayground } from './build/paths.js'
import { buildSite } from './build/site.js'
import { EDITED_SHOP, buildEditedShop, type StorefrontBuild } from './build/storefront.js'
import { NEXT_RELEASE_URL } from './report.js'
import { serve } from './serve.js'
import { type PlaygroundWorkbench, startPlaygroundWorkbench } from './workbench.js'

function readPort(variable: string, usual: number): number {
  const text = process.env[variable]
  if (!text) return usual
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text)
  throw new Error(
    `${variable} is "${text}". Set it to a number from 0 to 65535, or unset it to use ${usual}.`,
  )
}

/** The message alone often says only that something failed. */
function explain(error: unknown): string[] {
  if (!(error instanceof Error)) return [String(error)]
  const {
    message,
    cause,
    problems = [],
    errors = [],
    id,
    frame,
  } = error as WorkbenchError & AggregateError & Record<'id' | 'frame', string>
  const places = problems.map(
    ({ file, line, message: text }) => `${[file, line].filter(Boolean).join(':')}: ${text}`,
  )
  const details = [id, frame, ...places, ...[...errors, cause ?? []].flat().flatMap(explain)]
  return [message, ...details.filter((detail) => detail && !message.includes(detail))]
}

let shops: StorefrontBuild[] = []
let nextRelease: (() => Promise<string>) | undefined
let workbench: PlaygroundWorkbench | undefined
try {
  const folder = inPlayground('dist')
  // The ports come first, so that a second start fails at once and leaves the first one's files alone.
  const { url } = await serve(folder, readPort('PORT', 4700), (path) =>
    path === NEXT_RELEASE_URL ? nextRelease?.() : workbench?.pageFor(path, shops),
  )
  workbench = await startPlaygroundWorkbench({
    database: inPlayground('.cache/workbench.db'),
    port: readPort('WORKBENCH_PORT', 4780),
    previewUrl: `${url}${EDITED_SHOP}/{tenant}.html`,
    // Without this, a fault of the server's would point to a log that nobody has.
    log: (line) => process.stderr.write(line),
    logLevel: 'error',
  })
  console.log('Making production builds of the playground…')
  await rm(folder, { recursive: true, force: true })
  const { report, storefronts } = await buildSite(folder, {
    overridesUrl: workbench.overridesUrl,
    workbenchUrl: workbench.url,
    onProgress: (message) => console.log(`  ${message}`),
  })
  await workbench.load(storefronts[0]!.manifest, report.customers)
  const edited = await buildEditedShop(
    bundlers.find(({ id }) => id === 'rspack')!,
    folder,
  )
  await workbench.load(edited.manifest, report.customers)
  shops = [...storefronts, edited]
  nextRelease = offerNextRelease(
    folder,
    storefronts.find(({ bundler }) => bundler.id === 'rspack')!,
    report.customers,
  )
  console.log(`\nThe playground is at ${url}`)
  console.log(`The editor is at ${workbench.url}/editor/#token=${workbench.token}`)
  console.log(`The workbench is at ${workbench.url}, and this is an admin token for it:`)
  console.log(`  export WORKBENCH_TOKEN=${workbench.token}\nPress Ctrl+C to stop.`)
} catch (error) {
  console.error(explain(error).join('\n'))
  process.exit(1)
}
