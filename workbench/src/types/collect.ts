/** Gathers what the editor needs to type-check overrides without the app's checkout. */
import { realpathSync } from 'node:fs'
import { dirname, join, relative, resolve, sep } from 'node:path'
import ts from 'typescript'
import type { Files, Manifest } from '../api-types.js'
import { findFile } from './find-file.js'
import { TYPES_INDEX, type TypesIndex, toFolderPath } from './format.js'
import { readProjectSettings } from './project-settings.js'
import { findStylesheets } from './stylesheets.js'

const SCRIPT = /\.([cm]?)[jt]sx?$/
const DECLARATIONS = /\.d\.[cm]?ts$/
const INSTALLED = /^(?:.*\/)?node_modules\//

/** Without a byte order mark, and with LF line endings. */
const read = (file: string): string => (ts.sys.readFile(file) ?? '').replace(/\r\n?/g, '\n')

function declarationsOf(file: string, program: ts.Program): string {
  const source = program.getSourceFile(file)
  let text: string | undefined
  if (source) program.emit(source, (_name, written) => (text = written), undefined, true)
  // The program emits nothing for a linked package's source, or where a type has no name outside its file.
  return text ?? ts.transpileDeclaration(read(file), { fileName: file }).outputText
}

/** The folders of the monorepo's other packages that have exposed modules, to the names that the manifest has them by. */
function workspacesOf({ modules }: Manifest, root: string): Map<string, string> {
  const workspaces = new Map<string, string>()
  for (const { exposed, file } of Object.values(modules)) {
    const found = exposed && file && findFile(root, file)
    if (!found || found === join(root, file) || INSTALLED.test(found)) continue
    const name = file.split('/', file.startsWith('@') ? 2 : 1).join('/')
    workspaces.set(found.slice(0, name.length - file.length), name)
  }
  return workspaces
}

export function collect(manifest: Manifest, project: string): Files {
  const root = realpathSync(project)
  const { options, ambient, checks } = readProjectSettings(root, manifest)
  const cache = ts.createModuleResolutionCache(root, (name) => name, options)
  const inRoot = join(root, 'index.ts')
  const workspaces = workspacesOf(manifest, root)
  function pathOf(file: string): string {
    const [folder, name] = [...workspaces].find(([other]) => resolve(file).startsWith(other + sep)) ?? [
      root,
      '',
    ]
    return toFolderPath(
      join(name, relative(folder, file)).replaceAll(sep, '/').replace(INSTALLED, 'node_modules/'),
    )
  }

  const resolveImport = (specifier: string, from: string): string | undefined =>
    ts.resolveModuleName(specifier, from, options, ts.sys, cache, undefined, ts.ModuleKind.ESNext)
      .resolvedModule?.resolvedFileName

  const imports = new Map<string, string>()
  const wanted = new Set<string>()

  function want(file: string | undefined): boolean {
    // A package without declarations stays untyped, as it is in the project.
    const useful =
      file && (INSTALLED.test(file) ? /\.[cm]?tsx?$/ : SCRIPT).test(file) && !file.includes('/@types/node/')
    if (useful) wanted.add(resolve(file))
    return !!useful
  }
  function wantImport(specifier: string, from: string): void {
    const file = resolveImport(specifier, from)
    if (want(file) && !specifier.startsWith('.') && !imports.has(specifier))
      imports.set(specifier, pathOf(file!))
  }
  const wantTypes = (name: string, from: string): boolean =>
    want(
      ts.resolveTypeReferenceDirective(name, from, options, ts.sys).resolvedTypeReferenceDirective
        ?.resolvedFileName,
    )

  const sources = new Map<string, string>()
  for (const { importable, file, source } of Object.values(manifest.modules)) {
    const found = importable && file && findFile(root, file)
    // An installed package's declarations are found through its specifier, below.
    if (!found || (found !== join(root, file) && INSTALLED.test(found))) continue
    want(found)
    if (source !== undefined) sources.set(found, source)
  }
  ambient.forEach(want)
  for (const name of options.types!) wantTypes(name, inRoot)
  for (const specifier of Object.keys(manifest.specifiers)) wantImport(specifier, inRoot)
  if (manifest.jsx.runtime === 'automatic') wantImport(`${manifest.jsx.importSource}/jsx-runtime`, inRoot)

  let program: ts.Program | undefined
  // Like the modules' sources, they go only where the build was asked to publish source.
  const sheets = sources.size ? findStylesheets(root, manifest, resolveImport) : []
  const files: Files = Object.fromEntries(sheets.map((file) => [pathOf(file), read(file)]))
  // A Set's iterator also visits the files that are added on the way.
  for (const file of wanted) {
    // The manifest has the sources that may be read. Of any other module, only its declarations leave the checkout.
    let text = sources.get(file)
    if (text === undefined && DECLARATIONS.test(file)) text = files[pathOf(file)] ??= read(file)
    text ??= files[pathOf(file).replace(SCRIPT, '.d.$1ts')] = declarationsOf(
      file,
      (program ??= ts.createProgram([...wanted], options)),
    )

    const { importedFiles, referencedFiles, typeReferenceDirectives } = ts.preProcessFile(text, true, true)
    for (const { fileName } of importedFiles) wantImport(fileName, file)
    for (const { fileName } of referencedFiles) want(join(dirname(file), fileName))
    for (const { fileName } of typeReferenceDirectives) wantTypes(fileName, file)
  }

  const index: TypesIndex = { format: 1, compilerOptions: checks, imports: Object.fromEntries(imports) }
  return { ...files, [TYPES_INDEX]: JSON.stringify(index) }
}
