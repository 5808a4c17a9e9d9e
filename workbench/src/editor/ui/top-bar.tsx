import type { Workspace } from '../state/workspace.js'
import { AccountDialog } from './account-dialog.js'
import { DraftActions } from './draft/draft-actions.js'
import { Button, IconButton } from './parts/button.js'
import { Dialog } from './parts/dialog.js'
import { Icon } from './parts/icon.js'
import { type View, useSession } from './session.js'
import { TenantList } from './tenant-list.js'

const VIEWS: Record<View, string> = { edit: 'Edit', history: 'History', health: 'Health', fleet: 'Fleet' }

export function TopBar({ workspace }: { workspace: Workspace | undefined }) {
  const session = useSession()
  const name = workspace?.copy.server.value.tenant.name ?? session.destination.value?.tenant ?? 'No tenant'
  const views = (Object.keys(VIEWS) as View[]).filter((view) => session.may('admin') || view !== 'fleet')

  const chooseTenant = () =>
    session.ask((close) => (
      <Dialog title="Switch tenant" onClose={close}>
        <TenantList
          onChoose={(tenant) => {
            close()
            session.open({ tenant })
          }}
        />
      </Dialog>
    ))

  return (
    <header class="top-bar">
      <div class="tenant">
        <img src="icon.svg" alt="" />
        {session.me.tenant === null ? (
          <Button kind="quiet" title="Switch tenant" onClick={chooseTenant}>
            <strong>{name}</strong>
            <Icon name="down" />
          </Button>
        ) : (
          <strong>{name}</strong>
        )}
      </div>
      <nav aria-label="Views">
        {views.map((view) => (
          <button
            key={view}
            type="button"
            aria-current={session.view.value === view && 'page'}
            onClick={() => (session.view.value = view)}
          >
            {VIEWS[view]}
          </button>
        ))}
      </nav>
      {workspace && session.view.value !== 'fleet' && <DraftActions workspace={workspace} />}
      <div class="account">
        <IconButton
          icon="user"
          label="Account and settings"
          onClick={() => session.ask((close) => <AccountDialog onClose={close} />)}
        />
      </div>
    </header>
  )
}
