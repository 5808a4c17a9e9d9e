/** The plugin for Vite's dev server. */
import type { Plugin, ResolvedConfig } from 'vite'
import { formatManifest } from '../../manifest/write.js'
import { hasPlaceholder } from '../../runtime/release-placeholder.js'
import { LINK_FILE } from '../link-file.js'
import { fillRelease } from '../page-release.js'
import { linkCode } from '../rollup/emit/generated-module.js'
import { applyingOwnFilters } from '../rollup/filters.js'
import { GENERATED, resolveGenerated } from '../rollup/module-ids.js'
import type { Setup } from '../rollup/setup.js'
import { clientOf } from './client.js'
import { DevSession } from './dev-session.js'

const LINK_URL = new RegExp(LINK_FILE.source.replace(/\$$/, String.raw`(?:\?|$)`))

interface Edit {
  modules: { id: string | null }[]
  read(): unknown
}

export function devServerPlugin(setupFor: (config: ResolvedConfig) => Setup): Omit<Plugin, 'name'> {
  /** By client environment, as several servers can share the plugin. */
  const sessions = new WeakMap<object, DevSession>()
  /** Vite 5 has no environments. There each server has a plugin of its own. */
  let onlySession: DevSession | undefined

  const sessionOf = (environment: object | undefined, isServerSide?: boolean): DevSession | undefined =>
    environment ? sessions.get(environment) : isServerSide ? undefined : onlySession

  const followEdit = (session: DevSession | undefined, { modules, read }: Edit): Promise<void> | undefined =>
    session?.followEdit(
      modules.map(({ id }) => id),
      read,
    )

  return applyingOwnFilters<Omit<Plugin, 'name'>>({
    configureServer(server) {
      const { config, environments, middlewares } = server
      const session = new DevSession(setupFor(config), clientOf(server))
      if (environments) sessions.set(environments.client, session)
      else onlySession = session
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
      async handler(html, { filename, server }) {
        const session = server && sessionOf(server.environments?.client)
        await session?.addEntries(filename, html)
        return session && hasPlaceholder(html)
          ? fillRelease(html, (await session.plan()).manifest.release)
          : undefined
      },
    },

    resolveId: { order: 'pre', filter: { id: GENERATED }, handler: resolveGenerated },

    load: {
      order: 'pre',
      filter: { id: [GENERATED, LINK_URL] },
      handler(id, options) {
        const session = sessionOf(this.environment, options?.ssr)
        if (GENERATED.test(id)) return ''
        return session?.isActive ? linkCode(id, session.setup) : null
      },
    },

    transform(code, id, options) {
      return sessionOf(this.environment, options?.ssr)?.transform(code, id)
    },

    hotUpdate(edit) {
      return followEdit(sessionOf(this.environment), edit)
    },
    // Vite 5's name for that hook.
    handleHotUpdate: (edit) => followEdit(onlySession, edit),
  })
}
