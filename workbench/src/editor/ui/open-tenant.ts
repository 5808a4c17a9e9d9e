import type { HostPage } from '../host.js'
import { Models } from '../monaco/models.js'
import { readPreference, storePreference } from '../state/preferences.js'
import { loadRelease } from '../state/release.js'
import { UnsavedStore } from '../state/unsaved-store.js'
import { WorkingCopy } from '../state/working-copy.js'
import { Workspace } from '../state/workspace.js'
import { noPage } from './edit/no-page.js'
import type { Destination, Session } from './session.js'

export interface OpenTenant {
  workspace: Workspace
  page: HostPage
  models: Models
  close(): void
}

function followBrowser(copy: WorkingCopy, signal: AbortSignal): void {
  // These only catch up. If the workbench is down, the next save says so.
  const ignore = () => {}
  addEventListener('storage', ({ key }) => key === copy.unsaved.key && copy.resume().catch(ignore), {
    signal,
  })
  addEventListener('focus', () => copy.refresh().catch(ignore), { signal })
  addEventListener('beforeunload', (event) => copy.kept.peek() || event.preventDefault(), { signal })
}

let previous: Promise<unknown> = Promise.resolve()

/** Gives `null` if the workbench has no release yet. */
export function openTenant(session: Session, destination: Destination): Promise<OpenTenant | null> {
  // Monaco has one set of models, so a tenant that was left while it loaded must be gone before the next comes.
  const opening = previous.then(() => open(session, destination))
  previous = opening.catch(() => {}).then(() => new Promise((resolve) => setTimeout(resolve)))
  return opening
}

async function open(
  { client, host, url, fleetChanges }: Session,
  { tenant, foreign }: Destination,
): Promise<OpenTenant | null> {
  const { release: latest, project } = await client.me()
  if (latest === null) return null
  const [copy, release] = await Promise.all([
    WorkingCopy.open(client, tenant, new UnsavedStore(localStorage, url, tenant)),
    loadRelease(client, latest),
  ])
  const page = foreign ? noPage : host.openPage(url, tenant)
  const workspace = new Workspace(client, copy, release, page.link, project)
  await workspace.start()

  const preference = `file ${url} ${tenant}`
  const path = readPreference(preference)
  if (path) workspace.selection.value = { path }
  const listeners = new AbortController()
  followBrowser(copy, listeners.signal)
  const models = new Models(workspace)
  const changesBefore = fleetChanges.peek()
  const disposers = [
    workspace.selection.subscribe((selection) => storePreference(preference, selection?.path)),
    fleetChanges.subscribe((changes) => changes > changesBefore && copy.refresh().catch(() => {})),
    () => listeners.abort(),
    () => models.dispose(),
    () => workspace.close(),
  ]
  return { workspace, page, models, close: () => disposers.forEach((dispose) => dispose()) }
}
