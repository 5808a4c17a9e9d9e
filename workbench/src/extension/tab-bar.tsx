import type { Workspace } from '../editor/state/workspace.js'
import { PageButtons, PageStatusLine } from '../editor/ui/edit/page-controls.js'
import { IconButton } from '../editor/ui/parts/button.js'

const inOwnWindow = new URLSearchParams(location.search).has('window')

async function moveToWindow(): Promise<void> {
  await chrome.windows.create({ url: `${location.href}&window`, type: 'popup', width: 1100, height: 800 })
  close()
}

export const TabBar = ({ workspace, origin }: { workspace: Workspace; origin: string }) => (
  <section class="tab-bar" aria-label="Preview">
    <div class="toolbar">
      <strong title={origin}>{new URL(origin).host}</strong>
      <PageButtons workspace={workspace} />
      {!inOwnWindow && (
        <IconButton icon="external" label="Move the editor to a window" onClick={moveToWindow} />
      )}
    </div>
    <PageStatusLine workspace={workspace} />
  </section>
)
