/** What runs in the worker threads. It reads and rewrites tenants' code, and never runs it. */
import { FILE_HEADERS_ONLY, createTwoFilesPatch } from 'diff'
import { minify } from 'terser'
import * as compiler from 'unplugin-overrides/compiler'
import type { Check, Files, Problem, TrialResult } from '../../api-types.js'
import { conflictedFiles } from '../../conflict-markers.js'
import { withOriginals } from '../../fork-originals.js'
import { ASSETS_URL } from './assets-url.js'
import { brokenCheck } from './broken-check.js'
import { type SharedManifest, openManifest } from './shared-manifest.js'

/** Enough to act on, and a bound on what a report stores for one tenant. */
const MAX_PROBLEMS = 100

const problemsOf = (wanted: compiler.Diagnostic['severity'], diagnostics: compiler.Diagnostic[]): Problem[] =>
  diagnostics
    .filter(({ severity }) => severity === wanted)
    .slice(0, MAX_PROBLEMS)
    .map(({ file, line, column, message }) => ({ file, line, column, message }))

const errorsOf = (diagnostics: compiler.Diagnostic[]) => problemsOf('error', diagnostics)

export interface Sources {
  files: Files
  manifest: SharedManifest
  /** What the project's toolchain made of the files, in its own process. */
  prepared: compiler.Prepared | undefined
}

const optionsFor = ({ manifest, prepared }: Sources) => ({
  manifest: openManifest(manifest),
  project: prepared && { prepare: async () => prepared },
})

export async function trial(sources: Sources & { guardLoops: boolean }): Promise<TrialResult> {
  const options = optionsFor(sources)
  const { diagnostics, files } = await compiler.check(sources.files, options)
  const result = await compiler.compile(sources.files, { ...options, guardLoops: sources.guardLoops })
  if (!result.ok) return { script: null, map: null, diagnostics, files, styles: [] }
  return {
    script: result.script,
    map: { ...result.map!, sourcesContent: undefined },
    diagnostics,
    files,
    styles: result.styles,
  }
}

const compileToServe = (sources: Sources, sourceMap: boolean) =>
  compiler.compile(sources.files, {
    ...optionsFor(sources),
    sourceMap,
    inlineLimit: compiler.INLINE_LIMIT,
    assetsUrl: ASSETS_URL,
  })

/** The script that `build` gives, with its map. Older versions did not minify. */
export async function mapped(
  sources: Sources & { minified: boolean },
): Promise<compiler.MappedScript | undefined> {
  const result = await compileToServe(sources, true)
  if (!result.ok) return undefined
  const { script, map } = sources.minified ? await compiler.minifyScript(result, minify) : result
  return { script, map: { ...map!, sourcesContent: undefined } }
}

export interface BuildInput extends Sources {
  previous: SharedManifest | undefined
}

export interface BuildOutput {
  check: Check
  script?: { text: string; assets: { name: string; file: string; type: string }[] }
}

export async function build(input: BuildInput): Promise<BuildOutput> {
  const { files, previous } = input
  const options = optionsFor(input)
  const { manifest } = options
  const found = await compiler.check(files, { ...options, previous: previous && openManifest(previous) })
  const warnings = problemsOf('warning', found.diagnostics)
  const check: Check = {
    release: manifest.release,
    status: found.status,
    modules: found.files.map(({ file, module = null, status, reasons }) => ({
      file,
      module,
      status,
      reasons: reasons.slice(0, MAX_PROBLEMS),
    })),
    problems: errorsOf(found.diagnostics),
    ...(warnings.length > 0 && { warnings }),
  }
  if (check.status === 'broken') {
    // An override can compile, and yet replace nothing that the release has.
    const broken = check.modules.filter(({ status }) => status === 'broken')
    if (!check.problems.length)
      check.problems = broken.map(({ file, reasons }) => ({ file, message: reasons.join(' ') }))
    return { check }
  }

  // Markers inside a comment or a template literal would compile.
  const unresolved = conflictedFiles(files).map((file) => ({ file, message: 'Resolve the merge conflict.' }))
  if (unresolved.length) return { check: brokenCheck(manifest.release, unresolved) }

  // A public source map would publish the sources.
  const result = await compileToServe(input, false)
  if (!result.ok) return { check: brokenCheck(manifest.release, errorsOf(result.diagnostics)) }
  if (!result.modules.length && !result.styles.length) return { check }
  const assets = result.assets.map(({ name, file, type }) => ({ name, file, type }))
  const { script: text } = await compiler.minifyScript(result, minify).catch((error: Error) => {
    // The minifier may not know the newest syntax.
    check.warnings = [...warnings, { message: `The script is served unminified: ${error.message}` }]
    return result
  })
  return { check, script: { text, assets } }
}

export async function diff(sides: { before: Files; after: Files }) {
  const [before, after] = withOriginals(sides.before, sides.after)
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))]
  // Fork records repeat the originals, and would bury the changes that people need to read.
  return [...new Set([...old.keys(), ...now.keys()])]
    .filter((file) => old.get(file) !== now.get(file) && !file.startsWith('.forks/'))
    .sort()
    .map((file) => {
      if (compiler.isBinaryFile(file)) {
        const change = !old.has(file) ? 'added' : now.has(file) ? 'replaced' : 'removed'
        return { file, patch: `The binary file ${file} is ${change}.\n` }
      }
      const patch = createTwoFilesPatch(
        old.has(file) ? `a/${file}` : '/dev/null',
        now.has(file) ? `b/${file}` : '/dev/null',
        old.get(file) ?? '',
        now.get(file) ?? '',
        undefined,
        undefined,
        { context: 3, timeout: 1000, headerOptions: FILE_HEADERS_ONLY },
      )
      return { file, patch: patch ?? `${file} changes in too many places to show.\n` }
    })
}
