/** The parts of a host's preview that are the same in both. */
import { useLayoutEffect } from 'preact/hooks'
import { type PageStatus, pageStatus } from '../../state/page-status.js'
import type { Workspace } from '../../state/workspace.js'
import { notify } from '../notices.js'
import { Button, IconButton } from '../parts/button.js'
import { Segments } from '../parts/segments.js'

export function PageButtons({ workspace }: { workspace: Workspace }) {
  const { mode, preview } = workspace
  const picking = preview.picking.value

  async function pick() {
    const modules = await preview.togglePicker(workspace.release.peek().manifest)
    if (!modules) return
    const entries = workspace.entries.peek()
    const [path, ...around] = modules.flatMap(
      (module) => entries.find((entry) => entry.module === module)?.path ?? [],
    )
    if (path) workspace.selection.value = { path, around }
    else notify('warning', 'No exposed React component draws that. Find its module in the list.')
  }

  // The page hears of the key only while it has the focus.
  useLayoutEffect(() => {
    const onKeyDown = ({ key }: KeyboardEvent) => picking && key === 'Escape' && void pick()
    addEventListener('keydown', onKeyDown, true)
    return () => removeEventListener('keydown', onKeyDown, true)
  }, [picking])

  return (
    <>
      <IconButton
        icon="pick"
        label="Pick a component in the page"
        pressed={picking}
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
