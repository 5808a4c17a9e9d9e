/** The expressions that the editor sends to the page. */
import { previewScript, type Folder, type Manifest, type SourceMap } from 'unplugin-overrides/compiler'

/** agent.ts as an expression that gives the page's one `Agent`. scripts/build-editor.js puts it in. */
declare const PAGE_AGENT: string

/** A compiled folder. Stack traces call its script by `name`. */
export interface Build {
  name: string
  script: string
  folder: Folder
  /** A shared link tells only the release. Its script is in place before the app starts, so it needs no layer. */
  manifest: Manifest | Pick<Manifest, 'namespace' | 'release'>
  sourceMap(): Promise<SourceMap | undefined>
}

const quote = JSON.stringify

// The agent is one line, so the script keeps the line numbers of its source map.
const call = (method: string, { name, script, manifest }: Build, layer = ''): string =>
  `${PAGE_AGENT}.${method}(${quote(manifest.namespace)}, () => {${script}}, ${quote(name)}, () => {${layer}})\n//# sourceURL=${name}\n`

export const applyCode = (build: Build): string => call('apply', build)

/** The startup code is written again for every edit, and the layer of a large app is long. */
const layers = new WeakMap<Manifest, string>()

export function layerFor({ manifest }: Build): string {
  if (!('modules' in manifest)) return ''
  if (!layers.has(manifest)) layers.set(manifest, previewScript(manifest))
  return layers.get(manifest)!
}

export const startupCode = (build: Build): string => call('start', build, layerFor(build))

export function pickCode({ namespace, modules }: Manifest, start: boolean): string {
  const exposed = Object.entries(modules).filter(([, module]) => module.exposed)
  const names = Object.fromEntries(exposed.map(([path, { id }]) => [id, path]))
  return `${PAGE_AGENT}.pick(${quote(namespace)}, ${start ? quote(names) : 'undefined'})`
}

export const watchCode = (serial: number): string => `${PAGE_AGENT}.watch(${quote(serial)})`
