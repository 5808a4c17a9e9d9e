// Brings a checkout to where it can run: packages, dist/ and, with `--browser`, Chromium.
// `--versions` adds the older bundlers, and `--bench` what only the benchmarks need.
// It imports only Node, as it runs before anything is installed.
import { execSync } from 'node:child_process'
import { existsSync, readdirSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { findChromium } from './find-chromium.js'

const root = fileURLToPath(new URL('..', import.meta.url))
const modified = (path) => statSync(join(root, path), { throwIfNoEntry: false })?.mtimeMs ?? 0
const newest = (folder) =>
  Math.max(
    ...readdirSync(join(root, folder), { recursive: true }).map((file) => modified(join(folder, file))),
  )

function run(command, folder = '.') {
  try {
    execSync(command, { cwd: join(root, folder), stdio: 'inherit' })
  } catch {
    // The command has printed its own cause, which a stack trace of this file would push out of sight.
    console.error(
      `\nThe set-up stopped, as \`${command}\` failed in ${join(root, folder)}. The cause is above.`,
    )
    process.exit(1)
  }
}

function installPackages(folder) {
  if (modified(join(folder, 'node_modules/.package-lock.json')) < modified(join(folder, 'package-lock.json')))
    run('npm ci --ignore-scripts', folder)
}

installPackages('.')
if (process.argv.includes('--versions')) installPackages('test/versions')
if (process.argv.includes('--bench')) installPackages('test/bench')

if (modified('dist/types-cjs/package.json') < Math.max(newest('src'), newest('scripts'))) run('npm run build')

installPackages('workbench')

const workbenchInputs = ['src', 'workbench/src', 'workbench/scripts']
if (modified('workbench/dist/types') < Math.max(...workbenchInputs.map(newest)))
  run('npm run build', 'workbench')

if (process.argv.includes('--browser') && !findChromium()) {
  if (process.getuid?.() === 0 && existsSync('/etc/debian_version')) {
    run('apt-get update -qq && apt-get install -y -qq chromium')
  } else {
    run('npx playwright-core install chromium')
  }
}
