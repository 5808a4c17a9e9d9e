import type { ResolvedConfig } from 'vite'

const toCode = (value: unknown): string =>
  typeof value === 'string' ? value : (JSON.stringify(value) ?? 'undefined')

/** Every constant that Vite replaces, as code. */
export const viteConstants = (config: ResolvedConfig): Record<string, string> =>
  Object.fromEntries([
    ['process.env.NODE_ENV', JSON.stringify(config.isProduction ? 'production' : 'development')],
    ...Object.entries({ ...config.env, SSR: !!config.build.ssr }).map(([name, value]) => [
      `import.meta.env.${name}`,
      JSON.stringify(value),
    ]),
    ...Object.entries(config.define ?? {}).map(([name, value]) => [name, toCode(value)]),
  ])
