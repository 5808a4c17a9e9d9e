// For tests that install packages of their own beside the packed plugin, as a user does.
import { execFile } from 'node:child_process'
import { existsSync, mkdtempSync, readFileSync, renameSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { promisify } from 'node:util'
import { inject } from 'vitest'
import { pack, packageJson } from '../support/pack.js'
import { writeFiles } from '../support/project.js'

/** For a hook that installs. It only catches a hang, and allows for an empty npm cache. */
export const INSTALL_TIMEOUT = 600_000

const QUIET = {
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NUXT_TELEMETRY_DISABLED: '1',
  NO_UPDATE_NOTIFIER: '1',
  BROWSERSLIST_IGNORE_OLD_DATA: '1',
  NO_COLOR: '1',
  npm_config_update_notifier: 'false',
  npm_config_audit: 'false',
  npm_config_fund: 'false',
  npm_config_prefer_offline: 'true',
}
/** What `npm run` and the test runner set, which would change a build or lead back to the checkout. */
const INHERITED =
  /^(NODE_ENV|NODE_PATH|TEST|MODE|DEV|PROD|SSR|BASE_URL|INIT_CWD|VITEST.*|npm_(package|lifecycle)_.*|npm_config_local_prefix)$/

/** The environment of a user's shell in `root`, with the project's own commands on the PATH. */
export function environment(root) {
  const kept = Object.entries(process.env).filter(([name]) => !INHERITED.test(name))
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes('node_modules'))
  const PATH = [join(root, 'node_modules/.bin'), ...path].join(delimiter)
  return { ...Object.fromEntries(kept), ...QUIET, PATH }
}

/** Packed by the first test file of a run that asks. */
function tarball() {
  const file = join(inject('outside'), `${packageJson.name}.tgz`)
  if (!existsSync(file)) renameSync(pack(mkdtempSync(join(inject('outside'), 'pack-'))), file)
  return file
}

function projectAt(root) {
  /** Runs a command whose words hold no space, or a list of words. Gives its exit code and all that it printed. */
  async function attempt(command, env) {
    const [program, ...parameters] = Array.isArray(command) ? command : command.split(' ')
    const options = { cwd: root, env: { ...environment(root), ...env }, maxBuffer: Infinity }
    const {
      code = 0,
      stdout,
      stderr,
    } = await promisify(execFile)(program, parameters, options).catch((e) => e)
    return { code, output: stdout + stderr }
  }
  const read = (file) => readFileSync(join(root, file), 'utf8')
  const write = (files) => void writeFiles(root, files)
  return {
    root,
    read,
    write,
    attempt,

    /** As `attempt`, for a command that must succeed. Gives what it printed. */
    async run(command, env) {
      const { code, output } = await attempt(command, env)
      if (code !== 0) throw new Error(`${command} ended with ${code}:\n${output}`)
      return output
    },

    edit(file, from, to) {
      const edited = read(file).replace(from, to)
      if (edited === read(file)) throw new Error(`${file} does not hold ${from}`)
      write({ [file]: edited })
    },
  }
}

/**
 * A project outside the checkout, after a plain `npm install` of `dependencies`, which are exact versions, and
 * the packed plugin. `fields` are laid over its package.json.
 */
export async function install(name, dependencies, fields = {}) {
  const project = projectAt(mkdtempSync(join(inject('outside'), `${name}-`)))
  const devDependencies = { [packageJson.name]: `file:${tarball()}` }
  project.write({
    'package.json': JSON.stringify({ name, private: true, dependencies, devDependencies, ...fields }),
  })
  await project.run('npm install')
  return project
}
