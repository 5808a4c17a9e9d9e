import { copyFixture } from './project.js'

/**
 * The plugin's options for each folder in test/fixtures. Every fixture starts at src/index.js, pushes each
 * module's name to `log` as it runs, and sets `app`, whose `snapshot()` reads everything, lazy modules too.
 */
export const fixtures = {
  shop: { expose: 'src/views/**', shared: ['icons'], keep: ['src/views/session.js', 'src/store.js'] },
  commonjs: { expose: 'src/exposed/**' },
  async: { expose: 'src/exposed/**' },
}

export const buildFixture = (bundler, name, { options, ...rest } = {}) =>
  bundler.build(copyFixture(name), { options: { ...fixtures[name], ...options }, ...rest })
