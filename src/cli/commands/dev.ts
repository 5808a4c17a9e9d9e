import { randomBytes } from 'node:crypto'
import { statSync } from 'node:fs'
import { formatDiagnostic, INLINE_LIMIT, InputError } from '../../compiler.js'
import { DEFAULT_FOLDER, defineCommand, EXIT, FLAGS } from '../command.js'
import { compileFolder, contentsOf } from '../compile-folder.js'
import { DevServer } from '../dev-server.js'
import { openSite } from '../dev-site.js'
import { FRONT_END_FLAGS, withFrontEnd } from '../front-end.js'
import { readFolder, requireDirectory } from '../read-folder.js'
import { findManifest, readManifest } from '../read-manifest.js'
import { count, print, printError } from '../terminal.js'
import { watchFolder } from '../watch-folder.js'

const instructions = (base: string): string => `
Paste this into the console of a page of the production build:
  import("${base}client.js")
To have the overrides from the start and across reloads, give this to loadOverrides or a script tag:
  ${base}overrides.js
`

export const dev = defineCommand({
  summary: 'Watch a folder, and push each save into an open page.',
  usage: '[dir]',
  arity: 1,
  flags: {
    manifest: FLAGS.manifest,
    site: {
      value: 'dir or URL',
      help: 'Serve this build of the app, with the folder in force from its start.',
    },
    port: { value: 'number', short: 'p', help: 'The loopback port. Default: 7411. With 0, any free port.' },
    token: {
      value: 'text',
      help: 'The secret in the URL, to keep it the same between runs. Default: random.',
    },
    name: FLAGS.name,
    stack: FLAGS.stack,
    ...FRONT_END_FLAGS,
  },
  notes: 'A page keeps the last good version while the folder has errors. It stops on Ctrl+C.',
  async run(
    [directory = DEFAULT_FOLDER],
    { port = '7411', token = randomBytes(12).toString('hex'), name, stack, site: given, ...flags },
  ) {
    if (!/^\d+$/.test(port) || Number(port) > 65535)
      throw new InputError('--port must be a number up to 65535.')
    if (!/^[\w-]{8,}$/.test(token))
      throw new InputError('--token must be 8 or more letters, digits, "-" or "_".')
    const manifestPath = findManifest(flags.manifest)
    let manifest = await readManifest(manifestPath)
    requireDirectory(directory)
    return withFrontEnd(flags, async (frontEnd) => {
      const site = given === undefined ? undefined : await openSite(given)
      const server = new DevServer(manifest, {
        name: name ?? 'overrides',
        site,
        port: Number(port),
        token,
        onConnect: (origin) => print(`Connected: ${origin}`),
        onReport: (message) => printError(`In the page: ${message}`),
      })
      await server.listen().catch((error) => {
        site?.close()
        throw error
      })

      let [manifestTime, lastInput] = [0, '']
      const stop = await watchFolder([manifestPath, directory], async (watchDirectories) => {
        try {
          const folder = readFolder(directory)
          watchDirectories(folder.directories)
          const time = statSync(manifestPath, { throwIfNoEntry: false })?.mtimeMs ?? -1
          if (time !== manifestTime) [manifest, manifestTime] = [await readManifest(manifestPath), time]
          const input = JSON.stringify([time, folder.files, folder.diagnostics])
          if (input === lastInput) return
          lastInput = input

          const result = await compileFolder(directory, folder, {
            manifest,
            name,
            stack,
            ...frontEnd,
            inlineLimit: INLINE_LIMIT,
            assetsUrl: server.base,
          })
          if (!result.ok)
            return void server.publish(manifest, undefined, result.diagnostics.map(formatDiagnostic))
          const map = `data:application/json;base64,${Buffer.from(JSON.stringify(result.map)).toString('base64')}`
          server.addAssets(result.assets)
          const pages = server.publish(manifest, `${result.script}//# sourceMappingURL=${map}\n`, [])
          print(`Compiled ${contentsOf(result)}, and sent them to ${count(pages, 'page')}.`)
        } catch (error) {
          lastInput = ''
          printError((error as Error).message)
        }
      })
      const way = site ? `\nOpen ${new URL(server.base).origin}${site.path}\n` : instructions(server.base)
      print(`Watching ${directory}.\n${way}`)

      await new Promise((resolve) => process.once('SIGINT', resolve).once('SIGTERM', resolve))
      stop()
      server.close()
      return EXIT.ok
    })
  },
})
