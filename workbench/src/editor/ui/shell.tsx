import { useLayoutEffect } from 'preact/hooks'
import { Banners } from './draft/banners.js'
import { EditView } from './edit/edit-view.js'
import { FleetView } from './fleet/fleet-view.js'
import { HealthView } from './health/health-view.js'
import { HistoryView } from './history/history-view.js'
import { type OpenTenant, openTenant } from './open-tenant.js'
import { Button } from './parts/button.js'
import { Empty, Failed, Loading } from './parts/states.js'
import { type Load, useLoad } from './parts/use-load.js'
import { usePoll } from './parts/use-poll.js'
import { useSession } from './session.js'
import { useShortcuts } from './shortcuts.js'
import { TenantList } from './tenant-list.js'
import { TopBar } from './top-bar.js'

const POLL_MS = 3000

function NoTenant({ load }: { load: Load<OpenTenant | null | undefined> }) {
  const session = useSession()
  if (!session.destination.value) {
    return (
      <div class="welcome">
        <section class="card">
          <h1>Choose a tenant</h1>
          <TenantList onChoose={(tenant) => session.open({ tenant })} />
        </section>
      </div>
    )
  }
  if (load.error) {
    return (
      <Failed title="Could not open this tenant" error={load.error} retry={load.reload}>
        {session.me.tenant === null && (
          <Button onClick={() => session.open(undefined)}>Choose another</Button>
        )}
      </Failed>
    )
  }
  if (load.value !== null) return <Loading>Loading the release and the draft</Loading>
  return (
    <Empty icon="code" title="No release has been uploaded">
      <p>Build the app with the plugin, and upload its manifest:</p>
      <pre>unplugin-overrides-workbench upload dist/overrides.manifest.json</pre>
      <Button icon="reload" onClick={load.reload}>
        Check again
      </Button>
    </Empty>
  )
}

export function Shell() {
  const session = useSession()
  const destination = session.destination.value
  const view = session.view.value
  const load = useLoad(
    async () => destination && openTenant(session, destination),
    [destination?.tenant, !!destination?.foreign],
    (left) => left?.close(),
  )
  const open = load.value ?? undefined
  useShortcuts(session, open?.workspace)
  usePoll(async () => open?.workspace.copy.follow(), POLL_MS, [open])

  useLayoutEffect(() => {
    if (!open || !destination?.selection) return
    open.workspace.selection.value = destination.selection
    open.workspace.pinned.value = destination.release
  }, [open, destination])

  return (
    <>
      <TopBar workspace={open?.workspace} />
      {open && view !== 'fleet' && <Banners workspace={open.workspace} />}
      <main>
        {/* It stays mounted, as its frame holds the page's state. */}
        {open && <EditView key={open.workspace.copy.id} {...open} hidden={view !== 'edit'} />}
        {open && view === 'history' && <HistoryView workspace={open.workspace} />}
        {open && view === 'health' && <HealthView workspace={open.workspace} />}
        {view === 'fleet' ? <FleetView /> : !open && <NoTenant load={load} />}
      </main>
      {session.dialog.value}
    </>
  )
}
