import { existsSync, readFileSync } from 'node:fs'
import { join } from 'node:path'
import { decodeText, formatDiagnostic, InputError, type Manifest } from '../../compiler.js'
import type { Tenant, TenantResult } from '../../verify.js'
import { defineCommand, exitCodeOf, FLAGS } from '../command.js'
import { FRONT_END_FLAGS, withFrontEnd } from '../front-end.js'
import { chooseFolders, isDirectory, readFolder } from '../read-folder.js'
import { findManifest, isUrl, readManifest } from '../read-manifest.js'
import { count, indent, print, printError, printJson, showProgress } from '../terminal.js'
import { findResolutions } from '../upgrade-folders.js'
import { writeFiles } from '../write-files.js'

/** A manifest that is not named is looked for in its site first. */
function manifestOf(
  given: string | undefined,
  site: string,
  otherwise: () => Promise<Manifest>,
): Promise<Manifest> {
  if (given !== undefined) return readManifest(given)
  if (isUrl(site)) return readManifest(site.replace(/\/?$/, '/')).catch(otherwise)
  return isDirectory(site) && existsSync(findManifest(site)) ? readManifest(site) : otherwise()
}

function noPreviousManifest(): never {
  throw new InputError("The previous site holds no manifest.\nName that release's manifest with --previous.")
}

function printTenant({ name, status, findings }: TenantResult): void {
  print(`${status.padEnd(6)}  ${name}`)
  for (const { status, page, message } of findings)
    print(
      indent(
        [page, status === 'fine' ? `note: ${message.split('\n')[0]}` : message].filter(Boolean).join('  '),
        8,
      ),
    )
}

export const verify = defineCommand({
  summary: 'Open the app with each folder in a browser, and tell what does not work.',
  usage: '[dir...] --site <dir or URL>',
  arity: Infinity,
  flags: {
    site: { value: 'dir or URL', help: 'The built app.' },
    manifest: FLAGS.manifest,
    'previous-site': {
      value: 'dir or URL',
      help: "The app at the earlier release, to compare each folder's effect.",
    },
    previous: {
      value: 'file',
      help: "That release's manifest. Each folder is upgraded in memory for --site.",
    },
    each: FLAGS.each,
    page: { value: 'path', repeats: true, help: 'A page to open. Give it once for each. Default: /.' },
    steps: {
      value: 'file',
      help: 'A module whose default export takes each Playwright page, to log in or open a dialog.',
    },
    report: { value: 'dir', help: 'Write index.html there, with screenshots.' },
    save: { help: "Keep each folder's effect in its .effect.json, as the one that later runs compare with." },
    'allow-stale': { help: 'Exit with 0 when some folders need a look but none is broken.' },
    ...FRONT_END_FLAGS,
    json: FLAGS.json,
  },
  notes:
    'It needs the package playwright-core, and Chrome or Chromium. Without --save it changes no folder.\n' +
    'Exit codes: 0 fine, 1 broken, 2 bad usage, or a site or steps that do not work, 3 stale.',
  async run(named, { site, 'previous-site': previousSite, page: pages, steps, report, save, ...flags }) {
    if (site === undefined)
      throw new InputError("Name the build's output folder, or the site's URL, with --site.")
    const { EFFECT_FILE, parseEffect, verify: verifyTenants, writeReport } = await import('../../verify.js')
    const manifest = await manifestOf(flags.manifest, site, () => readManifest(undefined))
    const previous =
      (flags.previous ?? previousSite) === undefined
        ? undefined
        : await manifestOf(flags.previous, previousSite!, noPreviousManifest)
    const directories = chooseFolders(named, flags.each)

    const unread: TenantResult[] = []
    const tenants = directories.flatMap((name): Tenant | [] => {
      const { files: folder, diagnostics } = readFolder(name)
      const findings = diagnostics.map((fault) => ({
        kind: 'compile' as const,
        status: 'broken' as const,
        file: fault.file,
        message: formatDiagnostic(fault),
      }))
      if (findings.length) {
        unread.push({ name, status: 'broken', findings, compared: false, views: [] })
        return []
      }
      const path = join(name, EFFECT_FILE)
      // To save is to accept the effect as it is now.
      const saved =
        !save && existsSync(path) ? parseEffect(decodeText(readFileSync(path), path), path) : undefined
      return { name, folder, saved }
    })
    if (save && previous)
      throw new InputError(
        '--save keeps the effect of the folders as they are.\nRun `upgrade` first, and then `verify --save` with --site alone.',
      )

    const progress = showProgress('Verified', tenants.length)
    const resolutions = previous && findResolutions(directories)
    const options = { manifest, site, previous, previousSite, tenants, pages, steps, resolutions }
    const result = await withFrontEnd(flags, (frontEnd) =>
      verifyTenants({
        ...options,
        ...frontEnd,
        screenshots: report !== undefined,
        onProgress: progress.update,
      }),
    ).finally(progress.end)
    result.tenants.push(...unread)
    result.totals.broken += unread.length
    if (unread.length) result.status = 'broken'

    const kept = save ? result.tenants.filter(({ status, effect }) => effect && status !== 'broken') : []
    await writeFiles(kept.map(({ name, effect }) => [join(name, EFFECT_FILE), `${JSON.stringify(effect)}\n`]))
    const { fine, stale, broken } = result.totals
    if (flags.json) {
      const { tenants: all, ...head } = result
      printJson({
        ...head,
        folders: all.map(({ name, status, compared, findings }) => ({
          folder: name,
          status,
          compared,
          findings,
        })),
      })
    } else {
      result.tenants.forEach(printTenant)
      print(
        `${count(directories.length, 'folder')} on release ${manifest.release}: ${fine} fine, ${stale} stale, ${broken} broken.`,
      )
    }
    if (save) printError(`Saved the effect of ${count(kept.length, 'folder')}.`)
    if (report !== undefined) printError(`Wrote ${writeReport(result, report)}`)
    return exitCodeOf(result.status, flags['allow-stale'])
  },
})
