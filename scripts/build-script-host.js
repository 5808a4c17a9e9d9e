// Whatever bundles src/compiler.ts must define SCRIPT_HOST as this value.
import { fileURLToPath } from 'node:url'
import { build } from 'esbuild'

async function expressionOf(file) {
  const { outputFiles } = await build({
    stdin: {
      contents: `import part from './${file}'; RETURN(part)`,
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

/** The parts of src/compiler/script-host, each as one expression. Every compiled script calls `main` with its data. */
export const buildScriptHost = async () => ({
  main: await expressionOf('index.ts'),
  blame: await expressionOf('framework/blame.ts'),
  guardLoop: await expressionOf('loop-guard.ts'),
  members: await expressionOf('members.ts'),
  react: await expressionOf('framework/react.ts'),
  vue: await expressionOf('framework/vue/index.ts'),
})
