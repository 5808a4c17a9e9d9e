import { z } from 'zod'
import type { Me } from '../../api-types.js'
import { ROLES, roleOf } from '../../roles.js'
import { readState } from '../database/open.js'
import { currentRelease } from '../store/releases.js'
import { createToken, listTokens, revokeToken } from '../store/tokens.js'
import type { Route } from './route.js'
import * as is from './schemas.js'

export function adminRoutes(route: Route): void {
  route('GET /me', { access: 'any' }, async ({ caller, context, db }): Promise<Me> => {
    const release = await currentRelease(db)
    return {
      name: caller.name,
      role: roleOf(caller),
      tenant: caller.tenant,
      namespace: release?.namespace ?? null,
      release: release?.id ?? null,
      enabled: (await readState(db)).enabled === 1,
      project: context.compiler.usesProject,
      autoHalt: context.settings.autoHalt,
    }
  })

  const position = z.strictObject({ enabled: z.boolean() })
  route('PUT /switch', { access: 'admin', body: position }, async ({ body, caller, context }) => {
    await context.database.write(async (write) => {
      await write.db.updateTable('state').set('enabled', Number(body.enabled)).execute()
      write.scriptsChanged()
    })
    context.log.warn({ ...body, caller: caller.name }, "everyone's overrides were switched")
    return body
  })

  route('GET /tokens', { access: 'admin', query: is.pageById }, ({ query, db }) => listTokens(db, query))

  // `tenant` has no default, so that leaving it out never makes an admin.
  const newToken = z.strictObject({
    name: is.name,
    tenant: is.id.nullable(),
    role: z.enum(ROLES).nullish(),
    expires: is.time.nullish(),
  })
  route('POST /tokens', { access: 'admin', body: newToken, status: 201 }, ({ body, context }) =>
    createToken(context.database, body),
  )

  route('DELETE /tokens/:token', { access: 'admin' }, ({ token, context }) =>
    revokeToken(context.database, token),
  )
}
