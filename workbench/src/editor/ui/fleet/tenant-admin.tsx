import { useState } from 'preact/hooks'
import type { Tenant } from '../../../client.js'
import { UnsavedStore } from '../../state/unsaved-store.js'
import { announce, notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { Dialog } from '../parts/dialog.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { useSession } from '../session.js'
import { askToSwitchAllOff } from './fleet-switch.js'

function NewTenantDialog({ onClose }: { onClose(): void }) {
  const { client, fleetChanges } = useSession()
  async function run(form: FormData) {
    const [id, name] = [String(form.get('id')).trim(), String(form.get('name')).trim()]
    await client.createTenant({ id, name: name || undefined })
    fleetChanges.value++
    notify('good', `Created the tenant ${id}.`)
  }
  return (
    <Dialog title="New tenant" submit={{ label: 'Create', run }} onClose={onClose}>
      <label class="field">
        ID
        <input name="id" required maxLength={100} autocomplete="off" spellcheck={false} placeholder="acme" />
        <span class="hint">
          Letters, digits, - and _. It goes into the script's address, and cannot be changed.
        </span>
      </label>
      <label class="field">
        Name
        <input name="name" maxLength={200} autocomplete="off" placeholder="Acme Ltd (optional)" />
      </label>
    </Dialog>
  )
}

function DeleteTenantDialog({
  tenant: { id, name, draft, published },
  onClose,
}: {
  tenant: Tenant
  onClose(): void
}) {
  const session = useSession()
  const [typed, setTyped] = useState('')
  async function run() {
    await session.client
      .seeing({ draft, published })
      .deleteTenant(id)
      .finally(() => session.fleetChanges.value++)
    localStorage.removeItem(new UnsavedStore(localStorage, session.url, id).key)
    if (session.destination.peek()?.tenant === id) session.open(undefined)
    session.view.value = 'fleet'
    notify('good', `Erased the tenant ${id}.`)
  }
  return (
    <Dialog
      title={`Delete ${name}`}
      submit={{ label: 'Delete for good', danger: true, disabled: typed.trim() !== id, run }}
      onClose={onClose}
    >
      <p class="callout error">
        This erases its sources, history, scripts and tokens, and no rollback brings them back. Its pages get
        the stock app.
      </p>
      <label class="field">
        <span>
          Type <code>{id}</code> to confirm
        </span>
        <input
          autocomplete="off"
          spellcheck={false}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
    </Dialog>
  )
}

function TenantRow({ tenant }: { tenant: Tenant }) {
  const session = useSession()
  const { id, name, enabled, published } = tenant
  async function flip() {
    await session.client.updateTenant(id, { enabled: !enabled })
    session.fleetChanges.value++
    return enabled ? `Visitors of ${name} get the stock app.` : `Visitors of ${name} get its overrides.`
  }
  const askToDelete = () => session.ask((close) => <DeleteTenantDialog tenant={tenant} onClose={close} />)
  return (
    <tr>
      <th scope="row">
        {name}
        <span class="hint">{id}</span>
      </th>
      <td class="tight">{published === null ? 'Nothing' : `Revision ${published}`}</td>
      <td>
        <span class={`badge ${enabled ? 'fine' : 'warning'}`}>{enabled ? 'on' : 'switched off'}</span>
      </td>
      <td class="end">
        <span class="actions">
          <Button onClick={() => announce(flip())}>{enabled ? 'Switch off' : 'Switch on'}</Button>
          <Button onClick={askToDelete}>Delete</Button>
        </span>
      </td>
    </tr>
  )
}

export function TenantAdmin() {
  const session = useSession()
  const [search, setSearch] = useState('')
  return (
    <>
      <header>
        <div>
          <h1>Tenants</h1>
          <p>A tenant that is switched off keeps everything, and its visitors get the stock app.</p>
        </div>
        <input
          type="search"
          aria-label="Find a tenant"
          placeholder="Find a tenant"
          maxLength={200}
          onInput={(event) => setSearch(event.currentTarget.value.trim())}
        />
        <Button onClick={() => askToSwitchAllOff(session)}>Switch all off</Button>
        <Button icon="plus" onClick={() => session.ask((close) => <NewTenantDialog onClose={close} />)}>
          New tenant
        </Button>
      </header>
      <Paged
        what="the tenants"
        load={(page) => session.client.tenants({ ...page, search: search || undefined })}
        inputs={[search, session.fleetChanges.value]}
        empty={<Empty icon="user" title={search ? 'No tenant matches' : 'No tenants yet'} />}
      >
        {(tenants) => (
          <table>
            <thead>
              <tr>
                <th>Tenant</th>
                <th>Published</th>
                <th colSpan={2}>For visitors</th>
              </tr>
            </thead>
            <tbody>
              {tenants.map((tenant) => (
                <TenantRow key={tenant.id} tenant={tenant} />
              ))}
            </tbody>
          </table>
        )}
      </Paged>
    </>
  )
}
