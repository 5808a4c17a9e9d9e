import { useState } from 'preact/hooks'
import type { Role, Token } from '../../../client.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { Expiry, ExpiryField, isValid, readExpiry } from '../parts/expiry.js'
import { Paged } from '../parts/paged.js'
import { Secret } from '../parts/secret.js'
import { useSession } from '../session.js'

const ROLES: Record<Role | 'admin', string> = {
  viewer: 'Viewer: reads sources, history and health',
  editor: 'Editor: also saves, shares and asks for review',
  publisher: 'Publisher: also publishes and rolls out',
  admin: 'Admin: does everything, for every tenant',
}

function NewTokenDialog({ onClose }: { onClose(): void }) {
  const session = useSession()
  const [role, setRole] = useState<keyof typeof ROLES>('editor')
  const [everyTenant, setEveryTenant] = useState(false)

  async function run(form: FormData) {
    const tenant = form.has('tenant') ? String(form.get('tenant')).trim() : null
    const request = {
      name: String(form.get('name')),
      tenant,
      role: role === 'admin' ? null : role,
      expires: readExpiry(form),
    }
    const { name, secret } = await session.client.createToken(request)
    session.fleetChanges.value++
    session.ask((close) => (
      <Dialog title={`The token of ${name}`} onClose={close}>
        <Secret label="Token" text={secret} />
      </Dialog>
    ))
  }
  return (
    <Dialog title="New token" submit={{ label: 'Create', run }} onClose={onClose}>
      <label class="field">
        Name
        <input
          name="name"
          required
          maxLength={200}
          autocomplete="off"
          placeholder="The author of what it saves"
        />
      </label>
      <label class="field">
        Role
        <select value={role} onChange={(event) => setRole(event.currentTarget.value as Role)}>
          {Object.entries(ROLES).map(([value, text]) => (
            <option key={value} value={value}>
              {text}
            </option>
          ))}
        </select>
      </label>
      {role !== 'admin' && (
        <>
          <label class="field">
            Tenant's ID
            <input
              name="tenant"
              required
              disabled={everyTenant}
              autocomplete="off"
              spellcheck={false}
              defaultValue={session.destination.peek()?.tenant}
            />
          </label>
          <label class="choice">
            <input type="checkbox" checked={everyTenant} onChange={() => setEveryTenant(!everyTenant)} />
            For every tenant
          </label>
        </>
      )}
      <ExpiryField days={[1, 7, 30, 90, 365, 0]} chosen={90} />
    </Dialog>
  )
}

function TokenRow({ token }: { token: Token }) {
  const session = useSession()
  const { id, name, tenant, role } = token
  async function run() {
    await session.client.revokeToken(id)
    session.fleetChanges.value++
  }
  const askToRevoke = () =>
    session.ask((close) => (
      <Dialog
        title={`Revoke the token of ${name}`}
        submit={{ label: 'Revoke', danger: true, run }}
        onClose={close}
      >
        <p>
          It stops working at once, and so do the links that it shared. What it saved and published stays.
        </p>
      </Dialog>
    ))
  return (
    <tr>
      <th scope="row">
        {name}
        <span class="hint">{id}</span>
      </th>
      <td>{role ?? (tenant === null ? 'admin' : 'publisher')}</td>
      <td>{tenant ?? 'Every tenant'}</td>
      <td class="tight">
        <Expiry {...token} />
      </td>
      <td class="end">{isValid(token) && <Button onClick={askToRevoke}>Revoke</Button>}</td>
    </tr>
  )
}

export function TokenAdmin() {
  const session = useSession()
  return (
    <>
      <header>
        <div>
          <h1>Tokens</h1>
          <p>Give each person a token of their own, with the lowest role that does their job.</p>
        </div>
        <Button icon="plus" onClick={() => session.ask((close) => <NewTokenDialog onClose={close} />)}>
          New token
        </Button>
      </header>
      <Paged
        what="the tokens"
        load={session.client.tokens}
        inputs={[session.fleetChanges.value]}
        empty={null}
      >
        {(tokens) => (
          <table>
            <thead>
              <tr>
                <th>Token</th>
                <th>Role</th>
                <th>For</th>
                <th colSpan={2}>Expires</th>
              </tr>
            </thead>
            <tbody>
              {tokens
                .toSorted((a, b) => b.created.localeCompare(a.created))
                .map((token) => (
                  <TokenRow key={token.id} token={token} />
                ))}
            </tbody>
          </table>
        )}
      </Paged>
    </>
  )
}
