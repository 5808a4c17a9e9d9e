// Whatever bundles src/editor/preview/page-code.ts must define PAGE_AGENT as this text.
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

/** src/editor/preview/agent.ts as an expression on one line. */
export async function buildPageAgent() {
  const { outputFiles } = await build({
    stdin: {
      contents: "import agent from './agent.ts'; RETURN(agent())",
      resolveDir: fileURLToPath(new URL('../src/editor/preview', import.meta.url)),
    },
    bundle: true,
    write: false,
    format: 'esm',
    target: 'es2021',
    minify: true,
  })
  return `(()=>{"use strict";${outputFiles[0].text.trim().replace('RETURN(', 'return(')}})()`
}
