import type { InputOptions } from 'rolldown'
import type * as Utils from 'rolldown/utils'
import type { Compiled } from './setup.js'

type Language = 'js' | 'jsx' | 'ts' | 'tsx'

const JSX_PRESETS = {
  react: { runtime: 'classic' },
  'react-jsx': { runtime: 'automatic' },
  preserve: 'preserve',
} as const

/** Rolldown compiles TypeScript and JSX after its plugins have run, so we have it do so for exposed modules now. */
export function createCompiler(
  input: InputOptions,
  utils: Promise<typeof Utils>,
): (id: string, code: string, lang: Language) => Promise<Compiled> {
  // Constants, injected names and labels are left to Rolldown's own pass.
  const { define: _, inject: __, dropLabels: ___, jsx: given, ...options } = input.transform ?? {}
  const jsx = typeof given === 'string' ? JSX_PRESETS[given] : given || undefined
  const { tsconfig = true, cwd } = input
  const tools = utils.then(({ transformSync, TsconfigCache }) => ({
    transformSync,
    cache: typeof tsconfig === 'string' ? new TsconfigCache(tsconfig) : new TsconfigCache(),
  }))
  return async (id, code, lang) => {
    const { transformSync, cache } = await tools
    const result = transformSync(
      id.replace(/\?.*/s, ''),
      code,
      { ...options, jsx, lang, cwd, tsconfig, sourcemap: true } as never,
      cache,
    )
    if (result.errors[0]) throw result.errors[0]
    return { code: result.code, map: result.map!, moduleType: 'jsx' }
  }
}
