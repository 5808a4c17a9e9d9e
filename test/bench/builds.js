// What the plugin adds to a build, and to its output.
import { execFileSync } from 'node:child_process'
import { mkdtempSync } from 'node:fs'
import { join } from 'node:path'
import { adminApp } from './admin-app.js'
import { EDITED_VIEW, lazyViewsApp, realApp } from './apps.js'
import { alternate, median, printTable, ratio } from './figures.js'

const NO_LOADERS = {
  entry: 'src/index.js',
  edited: EDITED_VIEW,
  expose: 'src/views/**',
  usualOptions: { defaults: 2 },
}

export const APPS = {
  admin: {
    write: adminApp,
    entry: 'src/index.tsx',
    edited: 'src/views/view0.tsx',
    loaders: true,
    expose: 'src/views/*.tsx',
    usualOptions: { defaults: 2, framework: 'react' },
  },
  // It builds so fast that loading any plugin shows, so it also has one that does nothing.
  bare: {
    ...NO_LOADERS,
    write: realApp,
    references: [{ name: 'only loading unplugin', plugin: 'unplugin' }],
  },
  generated: { ...NO_LOADERS, write: lazyViewsApp },
}

const COLUMNS = {
  firstLoad: ['first load, gzip', (bytes) => `${(bytes / 1000).toFixed(1)} kB`],
  total: ['all, gzip', (bytes) => `${(bytes / 1000).toFixed(1)} kB`],
  cold: ['cold build', (time) => `${time.toFixed(0)} ms`],
  rebuild: ['watch rebuild', (time) => `${time.toFixed(0)} ms`],
  memory: ['peak memory', (kilobytes) => `${(kilobytes / 1024).toFixed(0)} MB`],
}

/** `job` is as targets.js takes it. With `profiles`, a CPU profile is left in that folder. */
export function buildOnce(scratch, { profiles, ...job }) {
  const folder = mkdtempSync(join(scratch, 'out-'))
  const flags = profiles && job.plugin ? ['--cpu-prof', `--cpu-prof-dir=${profiles}`] : []
  const script = join(import.meta.dirname, 'one-build.js')
  const output = execFileSync(process.execPath, [...flags, script, JSON.stringify({ ...job, folder })], {
    encoding: 'utf8',
  })
  return { ...JSON.parse(output.trim().split('\n').at(-1)), folder }
}

export async function buildCosts(appName, { scratch, rounds, seconds, options, ...settings }) {
  const { write, expose, usualOptions, references = [], ...app } = APPS[appName]
  const root = write(mkdtempSync(join(scratch, `${appName}-`)))
  const baseline = { name: 'no plugin' }
  const others = [
    ...references,
    ...(options ?? [usualOptions]).map((more) => ({
      name: `this plugin ${JSON.stringify(more)}`,
      plugin: { expose, ...more },
    })),
  ]
  const build = ({ plugin }) => buildOnce(scratch, { ...settings, ...app, root, plugin })
  const results = await alternate([baseline, ...others], seconds ? Infinity : rounds, build, seconds)

  const column = (variant, field) => results.get(variant).map((result) => result[field])
  const fields = Object.keys(COLUMNS).filter((field) => field !== 'rebuild' || settings.edits > 0)
  const row = (variant) => [
    variant.name,
    ...fields.map((field) => {
      const figure = COLUMNS[field][1](median(column(variant, field)))
      return variant === baseline
        ? figure
        : `${figure}, ${ratio(column(variant, field), column(baseline, field))}`
    }),
  ]
  printTable(
    `${settings.target}, ${appName} app, ${column(baseline, 'modules')[0]} modules, ${results.get(baseline).length} rounds`,
    ['', ...fields.map((field) => COLUMNS[field][0])],
    [baseline, ...others].map(row),
  )
}
