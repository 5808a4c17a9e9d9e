/** What the plugin does differently when Nuxt runs Vite. */
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, resolve } from 'node:path'
import type { Plugin, ResolvedConfig } from 'vite'
import { mapPath } from '../../ids/id-of-path.js'
import type { CheckedOptions } from '../../options/options.js'
import { listOf } from '../../options/patterns.js'
import { MANIFEST_NAME as MANIFEST, hidesManifest } from '../../options/resolve-options.js'

/** The part of Nuxt's instance that is used here. */
interface Nuxt {
  options: { rootDir: string }
  hook(name: string, listener: () => void): void
}

/** Nuxt's own state, and the everyday composables, which are small or in every app already. */
const APP_STATE =
  /[\\/]nuxt[\\/]dist[\\/]app[\\/](?:nuxt|config|composables[\\/](?:error|head|router|state)|components[\\/]injections)\.js$/

export const isNuxt = ({ define }: Pick<ResolvedConfig, 'define'>): boolean => !!define?.['__NUXT_VERSION__']

/** A file that Nuxt generates goes by its alias, as its ID holds the build folder's absolute path. */
export function templateName(id: string): string | undefined {
  const encoded = /^\0?virtual:nuxt:(.*)$/.exec(id)?.[1]
  return encoded && decodeURIComponent(encoded).replace(/^.*\/\.nuxt\//, '#build/')
}

export function nuxtOptions(options: CheckedOptions): CheckedOptions {
  return {
    ...options,
    shared: options.expose ? [...listOf(options.shared), APP_STATE] : options.shared,
    mapping: (path) => mapPath(templateName(path) ?? path, options.mapping),
  }
}

/** Nuxt adds its auto-imports in plugins that come after the user's, and ours must see what those import. */
export function moveAfterNuxt(config: ResolvedConfig, isOurs: (plugin: Plugin) => boolean): void {
  const plugins = config.plugins as Plugin[]
  const from = plugins.findIndex(isOurs)
  const last = plugins.findLastIndex(
    ({ name, enforce }) => enforce === 'post' && !/^(?:vite|builtin|native):/.test(name),
  )
  if (from >= 0 && last > from) plugins.splice(last, 0, ...plugins.splice(from, 1))
}

function runningNuxt({ resolve: { alias } }: ResolvedConfig): Nuxt {
  const app = alias.find(({ find }) => find === '#app')!.replacement
  // For an import() of a variable, webpack's cache would warn every user of this file.
  return createRequire(join(app, 'index.js'))('@nuxt/kit').useNuxt()
}

/**
 * Vite's output folder is one of two caches here. The manifest goes to `.output`, beside what is served, once Nitro
 * has emptied that.
 */
export function manifestMover(config: ResolvedConfig, options: CheckedOptions): Pick<Plugin, 'writeBundle'> {
  if ((options.manifest ?? MANIFEST) !== MANIFEST || hidesManifest(options)) return {}
  return {
    writeBundle() {
      const built = resolve(config.root, config.build.outDir, MANIFEST)
      const text = readFileSync(built)
      rmSync(built)
      const nuxt = runningNuxt(config)
      nuxt.hook('nitro:build:public-assets', () => {
        const folder = join(nuxt.options.rootDir, '.output')
        mkdirSync(folder, { recursive: true })
        writeFileSync(join(folder, MANIFEST), text)
      })
    },
  }
}
