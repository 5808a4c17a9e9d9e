/** Runs the app's own build command, with the plugin set to measure it. */
import { spawnSync } from 'node:child_process'
import { mkdtempSync, readFileSync, readdirSync, rmSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { InputError } from '../../compiler.js'
import {
  MEASURE_VARIABLE,
  MEASUREMENT_FILE,
  type Measurement,
  type MeasureRequest,
} from '../../manifest/measurement.js'

/** One measurement for each of the command's builds that a page loads. */
export function measureBuild(command: string, isBaseline: boolean): Measurement[] {
  const request: MeasureRequest = { folder: mkdtempSync(join(tmpdir(), 'overrides-cost-')), isBaseline }
  try {
    const env = { ...process.env, [MEASURE_VARIABLE]: JSON.stringify(request) }
    const { status, stdout, stderr } = spawnSync(command, {
      shell: true,
      env,
      encoding: 'utf8',
      maxBuffer: Infinity,
    })
    if (status !== 0) {
      throw new InputError(
        `${stdout}${stderr}\n\`${command}\` failed ${isBaseline ? 'without' : 'with'} the plugin. Mend the build, or name another command with --command.`.trimStart(),
      )
    }
    const builds = readdirSync(request.folder)
    if (builds.length === 0) {
      throw new InputError(
        `\`${command}\` built nothing for a browser with the plugin in its config.\n` +
          "Add the plugin, turn off a task runner's cache, or name another command with --command.",
      )
    }
    return builds.map((name) =>
      JSON.parse(readFileSync(join(request.folder, name, MEASUREMENT_FILE), 'utf8')),
    )
  } finally {
    rmSync(request.folder, { recursive: true, force: true })
  }
}
