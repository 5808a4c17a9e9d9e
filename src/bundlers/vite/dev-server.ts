/** The plugin for Vite's dev server. */
import type { Plugin, ResolvedConfig } from 'vite'
import { formatManifest } from '../../manifest/write.js'
import { LINK_FILE } from '../link-file.js'
import { linkCode } from '../rollup/emit/generated-module.js'
import { GENERATED, resolveGenerated } from '../rollup/module-ids.js'
import type { Setup } from '../rollup/setup.js'
import { DevSession } from './dev-session.js'

const LINK_URL = new RegExp(LINK_FILE.source.replace(/\$$/, String.raw`(?:\?|$)`))

export function devServerPlugin(setupFor: (config: ResolvedConfig) => Setup): Omit<Plugin, 'name'> {
  /** By client environment, as several servers can share the plugin. */
  const sessions = new WeakMap<object, DevSession>()

  return {
    configureServer({ config, environments, middlewares }) {
      const session = new DevSession(setupFor(config), environments.client)
      sessions.set(environments.client, session)
      const { manifest } = session.setup.options
      middlewares.use((request, response, next) => {
        if (!manifest || request.url?.replace(/\?.*/s, '') !== config.base + manifest) return next()
        session.plan().then((plan) => {
          response.setHeader('content-type', 'application/json')
          response.end(formatManifest(plan.manifest))
        }, next)
      })
    },

    transformIndexHtml: {
      order: 'pre',
      handler: (html, { filename, server }) =>
        server && sessions.get(server.environments.client)?.addEntries(filename, html),
    },

    resolveId: { order: 'pre', filter: { id: GENERATED }, handler: resolveGenerated },

    load: {
      order: 'pre',
      filter: { id: [GENERATED, LINK_URL] },
      handler(id) {
        const session = sessions.get(this.environment)
        if (GENERATED.test(id)) return ''
        return session?.isActive ? linkCode(id, session.setup) : null
      },
    },

    transform(code, id) {
      return sessions.get(this.environment)?.transform(code, id)
    },

    hotUpdate({ modules, read }) {
      const ids = modules.map(({ id }) => id)
      return sessions.get(this.environment)?.followEdit(ids, read)
    },
  }
}
