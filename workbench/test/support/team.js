import { seenIn } from '../../dist/index.js'
import { drive } from './server.js'

/** Someone with a token of their own for that tenant. */
export async function hire({ url, client }, name, role, tenant = 'acme') {
  const { id, secret } = await client.createToken({ name, tenant, role })
  const own = drive(url, secret)
  return {
    ...own,
    name,
    role,
    tokenId: id,
    /** A client that holds to what the tenant shows now. */
    look: async () => own.client.seeing(seenIn(await own.client.standing(tenant))),
  }
}
