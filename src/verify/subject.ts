/** A folder's script, with what has to be looked for on the page to tell that each of its parts works. */
import { eachMapping, TraceMap, type SourceMapInput } from '@jridgewell/trace-mapping'
import { parse, type Container, type Rule } from 'postcss'
import { compile } from '../compiler/compile.js'
import { formatDiagnostic, isError } from '../compiler/diagnostics.js'
import { toAppPath } from '../compiler/paths.js'
import { isCssModule } from '../compiler/read/scan-style.js'
import { isRecordFile } from '../compiler/read/folder.js'
import { releaseOf } from '../compiler/release.js'
import type { CompileOptions, Folder, SourceMap } from '../compiler/types.js'
import { exportsOnlyFunctions } from '../forks/signatures.js'
import type { Finding } from './types.js'
import type { Selector } from './watch-page.js'

export interface Override {
  file: string
  id: string
  /** Its code's offsets in the script, if all that it exports are functions. It then has no effect until one is called. */
  functions?: [start: number, end: number]
}

export interface Subject {
  script: string
  overrides: Override[]
  selectors: (Selector & { file: string; line: number; written: string })[]
}

/** What a selector asks of the visitor or of a part of an element, and not of the page. */
const PASSING_STATE =
  /(?<!\\)(?:::[\w-]+(?:\([^)]*\))?|:(?:hover|active|focus(?:-visible|-within)?|visited|target|checked|disabled|(?:user-)?(?:in)?valid|autofill|placeholder-shown|before|after|first-l(?:ine|etter))\b(?!-))/g

function resolvedSelectors(rule: Rule): string[] {
  let holder = rule.parent as Container | undefined
  while (holder && holder.type !== 'rule') holder = holder.parent as Container | undefined
  const outer = holder && `:is(${resolvedSelectors(holder as Rule).join()})`
  return rule.selectors.map((own) =>
    !outer ? own : own.includes('&') ? own.replaceAll('&', outer) : `${outer} ${own}`,
  )
}

function selectorsOf(file: string, text: string, module: string | undefined): Subject['selectors'] {
  const selectors: Subject['selectors'] = []
  const scoped = (selector: string): string =>
    selector.replace(
      /:global\(((?:[^()]|\([^()]*\))*)\)|:global\s(.*)|:local\(([^()]*)\)|\[.*?\]|\.([\w-]+)/g,
      (all, inner, rest, local, name) => inner ?? rest ?? (local ? scoped(local) : name ? `.{${name}}` : all),
    )
  parse(text, { map: false }).walkRules((rule) => {
    const { type, name = '' } = rule.parent as { type: string; name?: string }
    if (type === 'atrule' && name.endsWith('keyframes')) return
    for (const written of resolvedSelectors(rule)) {
      const plain = written
        .replace(PASSING_STATE, ':is(*)')
        .replaceAll(':not(:is(*))', ':is(*)')
        .replace(/^:host\b/, ':root')
      selectors.push({
        file,
        line: rule.source!.start!.line,
        written,
        module,
        query: isCssModule(file) ? scoped(plain) : plain,
      })
    }
  })
  return selectors
}

/** The stretch of the script that each source became. */
function extentsIn(script: string, map: SourceMap): Map<string, [number, number]> {
  const lineStarts = [0, ...Array.from(script.matchAll(/\n/g), ({ index }) => index + 1)]
  const extents = new Map<string, [number, number]>()
  eachMapping(new TraceMap(map as SourceMapInput), ({ source, generatedLine, generatedColumn }) => {
    const offset = lineStarts[generatedLine - 1]! + generatedColumn
    if (source !== null) extents.set(source, [extents.get(source)?.[0] ?? offset, offset])
  })
  return extents
}

/** It gives findings in place of a subject, for a folder that does not compile. */
export async function subjectOf(folder: Folder, options: CompileOptions): Promise<Subject | Finding[]> {
  const result = await compile(folder, options)
  if (!result.ok)
    return result.diagnostics.filter(isError).map((error) => ({
      kind: 'compile',
      status: 'broken',
      file: error.file,
      message: formatDiagnostic(error),
    }))

  const release = releaseOf(options.manifest)
  const extents = [...extentsIn(result.script, result.map!)]
  const overrides = Object.keys(folder).flatMap((file): Override | [] => {
    const original = isRecordFile(file) ? undefined : release.overriddenBy(file)
    if (!original) return []
    const extent = extents.find(([source]) => source.endsWith(file))?.[1]
    return {
      file,
      id: original.id,
      functions: extent && exportsOnlyFunctions(file, folder[file]!) ? extent : undefined,
    }
  })
  const selectors = result.styles
    .filter((file) => file.endsWith('.css') && Object.hasOwn(folder, file))
    .flatMap((file) => selectorsOf(file, folder[file]!, release.find(toAppPath(file))?.id))
  return { script: result.script, overrides, selectors }
}
