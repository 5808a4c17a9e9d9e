/** The parts of a host's preview that are the same in both. */
import { type PageStatus, pageStatus } from '../../state/page-status.js'
import type { Workspace } from '../../state/workspace.js'
import { notify } from '../notices.js'
import { Button, IconButton } from '../parts/button.js'
import { Segments } from '../parts/segments.js'

export function PageButtons({ workspace }: { workspace: Workspace }) {
  const { mode, preview } = workspace

  async function pick() {
    const module = await preview.togglePicker(workspace.release.peek().manifest)
    if (module === undefined) return
    const entry = workspace.entries.peek().find((other) => other.module === module)
    if (entry) workspace.selection.value = { path: entry.path }
    else notify('warning', 'No exposed React component draws that. Find its module in the list.')
  }

  return (
    <>
      <IconButton
        icon="pick"
        label="Pick a component in the page"
        pressed={preview.picking.value}
        disabled={!workspace.pageRelease.value}
        onClick={pick}
      />
      <IconButton icon="reload" label="Reload the page, keeping the draft" onClick={() => preview.reload()} />
      <Segments
        label="Overrides in the page"
        options={{ draft: 'Draft', published: 'Published', off: 'Off' }}
        value={mode.value}
        onChange={(value) => (mode.value = value)}
      />
    </>
  )
}

/** `instead` is what the host knows better. */
export function PageStatusLine({ workspace, instead }: { workspace: Workspace; instead?: PageStatus }) {
  const { tone, text, offerReload, offerRetry } = instead ?? pageStatus(workspace)
  return (
    <div class={`page-status ${tone}`}>
      <span class={`dotted ${tone}`} role="status" aria-label="Page">
        {text}
      </span>
      {offerRetry && <Button onClick={workspace.update}>Try again</Button>}
      {offerReload && (
        <Button icon="reload" onClick={() => workspace.preview.reload()}>
          Reload with the draft
        </Button>
      )}
    </div>
  )
}
