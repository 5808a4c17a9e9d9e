/** `npm start`. */
import { rm } from 'node:fs/promises'
import { inPlayground } from './build/paths.js'
import { buildSite } from './build/site.js'
import { serve } from './serve.js'

const DEFAULT_PORT = 4700

function readPort(text: string | undefined): number {
  if (!text) return DEFAULT_PORT
  if (/^\d+$/.test(text) && Number(text) <= 65535) return Number(text)
  throw new Error(
    `PORT is "${text}". Set it to a number from 0 to 65535, or unset it to use ${DEFAULT_PORT}.`,
  )
}

try {
  const folder = inPlayground('dist')
  // The port comes first, so that a second start fails at once and leaves the first one's files alone.
  const { url } = await serve(folder, readPort(process.env.PORT))
  console.log('Making production builds of the playground…')
  await rm(folder, { recursive: true, force: true })
  await buildSite(folder, { onProgress: (message) => console.log(`  ${message}`) })
  console.log(`\nThe playground is at ${url}\nPress Ctrl+C to stop.`)
} catch (error) {
  console.error((error as Error).message)
  process.exit(1)
}
