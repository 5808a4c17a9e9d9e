// Whatever bundles src/compiler.ts must define SCRIPT_HOST as this text.
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

/** src/compiler/script-host as one expression, which every compiled script calls with its data. */
export async function buildScriptHost() {
  const { outputFiles } = await build({
    stdin: {
      contents: "import host from './index.ts'; RETURN(host)",
      resolveDir: fileURLToPath(new URL('../src/compiler/script-host', import.meta.url)),
    },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2020',
    minify: true,
  })
  return `(()=>{"use strict";${outputFiles[0].text.trim().replace('RETURN(', 'return(')}})()`
}
