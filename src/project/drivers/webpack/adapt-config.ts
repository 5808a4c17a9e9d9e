/** The app's webpack or Rspack config, changed to put single modules through its loaders and to write nothing. */
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import type { Configuration, RuleSetRule, RuleSetUseItem } from 'webpack'
import { ASSET_REQUEST } from '../../../common/asset-types.js'
import { SCRIPT_EXTENSION } from '../../../ids/logical-path.js'
import type { DriverSetup } from '../driver.js'

export const LOADER = fileURLToPath(new URL('project-loader.cjs', DIST_URL))
/** In this role the loader stands in for an importer, and gives only the imports that are asked about. */
export const IMPORTER = `${LOADER}?importer`
/** In this role it takes a stylesheet from css-loader. */
export const STYLE = `${LOADER}?style`
/** In this role it passes a file's text on. */
export const SOURCE = `${LOADER}?source`

/** These act on a finished bundle, check the whole app, or build parts of their own. */
const LEFT_OUT =
  /Html|Copy|Clean|TsChecker|ESLint|Stylelint|Analyzer|Compression|GenerateSW|InjectManifest|(?:Webpack|Rspack)Manifest|Sentry|Progress|Federation|Favicons|Rsdoctor/i
const DELIVERS_STYLES =
  /(?:^|[\\/])(?:(?:vue-)?style-loader|mini-css-extract-plugin)(?:[\\/?]|$)|cssExtractLoader/
/** They would run loaders where the folder's files cannot be seen, or answer from an earlier build. */
const RUNS_ELSEWHERE = /(?:^|[\\/])(?:thread|cache)-loader(?:[\\/?]|$)/

type Use = Exclude<RuleSetUseItem, string | ((...args: never[]) => unknown)>

function adaptLoader(item: string | Use, { scratch }: DriverSetup): (string | Use)[] {
  const use = typeof item === 'string' ? { loader: item } : item
  const { loader = '' } = use
  const options = typeof use.options === 'object' ? use.options : {}
  if (DELIVERS_STYLES.test(loader)) return [STYLE]
  if (RUNS_ELSEWHERE.test(loader)) return []
  // An app that builds its CSS apart takes only class names here, and an override has no other way to bring rules.
  if (/css-loader[\\/]locals/.test(loader))
    return [STYLE, { ...use, loader: loader.replace(/[\\/]locals(?:\.js)?/, '') }]
  if (options.modules?.exportOnlyLocals)
    return [
      STYLE,
      { ...use, options: { ...options, modules: { ...options.modules, exportOnlyLocals: false } } },
    ]
  // SWC caches its plugins from native code, past the overlay.
  if (options.jsc?.experimental?.plugins) {
    const experimental = { ...options.jsc.experimental, cacheRoot: join(scratch, 'swc') }
    return [{ ...use, options: { ...options, jsc: { ...options.jsc, experimental } } }]
  }
  return [{ ...use, ...('parallel' in use && { parallel: false }) }]
}

function adaptUse(use: unknown, setup: DriverSetup): RuleSetUseItem[] {
  return [use].flat().flatMap((item): RuleSetUseItem[] => {
    if (typeof item === 'function') return [(data) => adaptUse(item(data), setup)]
    return item ? adaptLoader(item as string | Use, setup) : []
  })
}

function adaptRules(rules: unknown[] | undefined, setup: DriverSetup): RuleSetRule[] | undefined {
  return rules?.map((given) => {
    if (!given || typeof given !== 'object') return given as RuleSetRule
    const {
      loader,
      options,
      use = loader && { loader, options },
      oneOf,
      rules: nested,
      ...rest
    } = given as RuleSetRule
    return {
      ...rest,
      ...(use && {
        use: typeof use === 'function' ? (data) => adaptUse(use(data), setup) : adaptUse(use, setup),
      }),
      ...(oneOf && { oneOf: adaptRules(oneOf, setup) }),
      ...(nested && { rules: adaptRules(nested, setup) }),
    }
  })
}

/**
 * The bundler must follow the imports of the stand-in importers and of the modules that css-loader needs run, and
 * need follow no others. Only scripts are left unparsed, as Rspack cannot go on with an asset that is.
 */
function isLeftUnparsed(request: string): boolean {
  if (
    request.includes(IMPORTER) ||
    ASSET_REQUEST.test(request) ||
    /[?&](?:raw|url|inline)\b[^!]*$/.test(request)
  )
    return false
  if (/[\\/]css-loader[\\/]/.test(request)) return request.includes(STYLE)
  return request.includes('!') || SCRIPT_EXTENSION.test(request)
}

export function adaptConfig(
  config: Configuration,
  entry: () => { import: string[]; layer?: string },
  isRspack: boolean,
  setup: DriverSetup,
): Configuration {
  const { devServer: _, ...rest } = config as Configuration & { devServer?: unknown }
  const embedded: RuleSetRule = {
    dependency: 'url',
    type: 'asset/inline',
    generator: { dataUrl: {} },
  }
  return {
    mode: 'production',
    context: setup.dir,
    ...rest,
    entry: () => ({ overrides: entry() }),
    devtool: 'source-map',
    cache: false,
    watch: false,
    bail: false,
    performance: false,
    infrastructureLogging: { level: 'none' },
    output: { ...config.output, path: join(setup.scratch, 'output'), clean: false },
    optimization: {
      nodeEnv: config.optimization?.nodeEnv,
      minimize: false,
      concatenateModules: false,
      splitChunks: false,
    },
    module: {
      ...config.module,
      noParse: isLeftUnparsed,
      rules: [...(adaptRules(config.module?.rules, setup) ?? []), embedded],
    },
    plugins: config.plugins?.filter((plugin) => plugin && !LEFT_OUT.test(plugin.constructor.name)),
    // Otherwise Rspack reads the disk from native code, past the overlay.
    ...(isRspack && {
      incremental: false,
      experiments: { ...config.experiments, useInputFileSystem: [/./] },
    }),
  }
}
