import { readFileSync } from 'node:fs'
import { basename } from 'node:path'
import { InputError } from '../../compiler/diagnostics.js'
import { BUNDLERS, type BundlerName } from '../checkout/find-config.js'
import type { OpenDrivers } from './driver.js'
import { openNuxt } from './rollup/nuxt.js'
import { openRolldown, openRollup } from './rollup/rollup.js'
import { openVite } from './rollup/vite.js'
import { installStandIn } from './stand-in.js'
import { openNext } from './webpack/next.js'
import { openRsbuild, openRspack, openWebpack } from './webpack/open.js'

const OPENERS: Record<BundlerName, OpenDrivers> = {
  next: openNext,
  nuxt: openNuxt,
  webpack: openWebpack,
  rspack: openRspack,
  rsbuild: openRsbuild,
  vite: openVite,
  rollup: openRollup,
  rolldown: openRolldown,
}

/** By the config's name, or else by the entry point of ours that it mentions. */
function bundlerOf(config: string): BundlerName {
  const source = readFileSync(config, 'utf8')
  const bundler =
    BUNDLERS.find((name) => basename(config).startsWith(`${name}.`)) ??
    BUNDLERS.find((name) => basename(config).includes(name)) ??
    BUNDLERS.find((name) => source.includes(`unplugin-overrides/${name}`))
  if (bundler) return bundler
  throw new InputError(
    `It is not clear which bundler ${config} is for.\nPut one of these in the file's name: ${BUNDLERS.join(', ')}.`,
  )
}

export const openDrivers: OpenDrivers = (setup) => {
  installStandIn()
  return OPENERS[bundlerOf(setup.config)](setup)
}
