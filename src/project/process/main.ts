/** The process that runs the app's toolchain. It does one job at a time, and ends with the process that started it. */
import { rmSync } from 'node:fs'
import { InputError } from '../../compiler/diagnostics.js'
import { openDrivers } from '../drivers/open-drivers.js'
import { confine } from '../guards/confine.js'
import { Preparer, type Workshop } from '../prepare.js'
import { FileOverlay } from './file-overlay.js'
import type { Answer, Job, Settings } from './messages.js'

const settings = JSON.parse(process.argv.splice(2)[0]!) as Settings
const send = process.send!.bind(process)
const answer = (message: Answer): unknown => send(message)
// Some plugins report to a parent process if there is one.
process.send = undefined
process.on('disconnect', () => {
  rmSync(settings.scratch, { recursive: true, force: true })
  process.exit()
})

const overlay = new FileOverlay(settings.scratch)
overlay.install()
if (settings.untrusted) confine(overlay)

let preparer: Preparer | undefined
try {
  const drivers = await openDrivers({
    ...settings,
    overlay,
    checkEmbedded: (file) => preparer?.guard?.checkFile(file),
  })
  const workshop: Workshop = { ...settings, drivers, overlay, cache: new Map() }
  process.on('message', async ({ folder, manifest }: Job) => {
    if (manifest) preparer = new Preparer(manifest, workshop)
    answer({ prepared: await preparer!.prepare(folder) })
  })
  answer({})
} catch (error) {
  const { message } = error as Error
  const remedy = settings.untrusted
    ? 'Here it has no environment variables and no .env files, so give it defaults for those.'
    : 'Check that the app builds in this checkout.'
  answer({
    failure: error instanceof InputError ? message : `${settings.config} did not load: ${message}\n${remedy}`,
  })
}
