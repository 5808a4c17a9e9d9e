// Whatever bundles src/compiler.ts must define SCRIPT_HOST as this value.
import { fileURLToPath } from 'node:url'
import { parse } from 'acorn'
import { build } from 'esbuild'
import { analyze } from 'eslint-scope'
import { minify } from 'terser'
import { buildLayers } from './build-runtime.js'

const bundle = (...files) =>
  build({
    stdin: {
      contents: files.map((file) => `export * from './${file}'`).join('\n'),
      resolveDir: fileURLToPath(new URL('../src/compiler/script-host', import.meta.url)),
    },
    bundle: true,
    write: false,
    metafile: true,
    format: 'esm',
    target: 'es2020',
    minifySyntax: true,
  })

async function minifiedHost() {
  const { outputFiles } = await bundle('index.ts', 'parts.ts', 'scope/index.ts')
  const compress = { passes: 2, inline: 1 }
  return (await minify(outputFiles[0].text, { module: true, ecma: 2020, compress })).code
}

/** src/compiler/script-host, cut into its top-level declarations, of which emit-host.ts gives a script those that it needs. */
export async function buildScriptHost() {
  const code = await minifiedHost()
  const program = parse(code, { ecmaVersion: 2020, sourceType: 'module', ranges: true })
  const { variables } = analyze(program, { ecmaVersion: 2020, sourceType: 'module' }).acquire(program, true)
  const stray = program.body.find(({ type }) => !type.endsWith('Declaration'))
  if (stray) throw Error(`No script would run this top-level statement: ${code.slice(...stray.range)}`)

  const declarations = variables.map(({ name, defs: [{ node, parent }] }) => {
    const text = code.slice(...node.range)
    const isInside = ({ identifier }) => identifier.start >= node.start && identifier.end <= node.end
    const uses = variables.filter(({ references }) => references.some(isInside)).map((used) => used.name)
    return { name, code: parent ? `${parent.kind} ${text};` : text, uses }
  })
  const specifiers = program.body.flatMap((statement) => statement.specifiers ?? [])
  const exports = Object.fromEntries(specifiers.map(({ exported, local }) => [exported.name, local.name]))
  const [{ exports: scopeMembers }] = Object.values((await bundle('scope/index.ts')).metafile.outputs)
  return { declarations, exports, scopeMembers, layers: await buildLayers() }
}
