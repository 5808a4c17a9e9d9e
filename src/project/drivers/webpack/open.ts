import type * as Rsbuild from '@rsbuild/core'
import type { Configuration, webpack } from 'webpack'
import type { Driver, DriverSetup, OpenDrivers } from '../driver.js'
import { importBeside, loadConfig } from '../load-config.js'
import { createDriver } from './driver.js'

type Bundler = typeof webpack

/** The drivers share one loader, so only one compiles at a time. */
async function inTurn(bundler: Bundler, configs: Configuration[], setup: DriverSetup): Promise<Driver[]> {
  const drivers: Driver[] = []
  for (const config of configs) drivers.push(await createDriver(bundler, config, setup))
  return drivers
}

/** The bundlers' own commands give a config's function an `env` and their flags. */
async function openWith(bundler: Bundler, setup: DriverSetup): Promise<Driver[]> {
  const env = { production: true, WEBPACK_BUILD: true, WEBPACK_BUNDLE: true, RSPACK_BUILD: true }
  const args = [env, { mode: 'production', env }]
  const entries = [await loadConfig<unknown>(setup.config, args)].flat()
  const configs = await Promise.all(
    entries.map((entry) => (typeof entry === 'function' ? entry(...args) : entry)),
  )
  return inTurn(bundler, configs.flat(), setup)
}

export const openWebpack: OpenDrivers = async (setup) =>
  openWith((await importBeside<{ default: Bundler }>(setup.config, 'webpack')).default, setup)

export const openRspack: OpenDrivers = async (setup) =>
  openWith((await importBeside<{ rspack: Bundler }>(setup.config, '@rspack/core')).rspack, setup)

export const openRsbuild: OpenDrivers = async (setup) => {
  const rsbuild = await importBeside<typeof Rsbuild>(setup.config, '@rsbuild/core')
  const config = await loadConfig<Rsbuild.RsbuildConfig>(setup.config, [
    { env: 'production', command: 'build' },
  ])
  const instance = await rsbuild.createRsbuild({
    cwd: setup.dir,
    loadEnv: true,
    rsbuildConfig: { ...config, logLevel: 'silent' },
  })
  const configs = await instance.initConfigs({ action: 'build' })
  return inTurn(rsbuild.rspack as unknown as Bundler, configs as Configuration[], setup)
}
