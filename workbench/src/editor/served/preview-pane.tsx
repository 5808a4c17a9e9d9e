import type { PageStatus } from '../state/page-status.js'
import type { Workspace } from '../state/workspace.js'
import { PageButtons, PageStatusLine } from '../ui/edit/page-controls.js'
import { attempt } from '../ui/notices.js'
import { Empty } from '../ui/parts/states.js'
import type { FrameLink } from './frame-link.js'

interface PreviewPaneProps {
  workspace: Workspace
  link: FrameLink
  /** Throws for an address that cannot be previewed. */
  go(typed: string): void
}

function linkStatus({ address, fault: { value: fault } }: FrameLink): PageStatus | undefined {
  if (!address.value) return { tone: 'waiting', text: 'No page is open' }
  if (!fault) return undefined
  const text =
    fault.kind === 'elsewhere'
      ? `The page has moved to ${fault.origin}. Enter an address there to preview it.`
      : fault.kind === 'refused'
        ? "The page's CSP refuses the draft. Give allowPreview the page's nonce, or allow blob: scripts."
        : `The page has not answered. It must call allowPreview('${location.origin}'), and let that origin frame it. The extension needs neither.`
  return { tone: 'warning', text }
}

export function PreviewPane({ workspace, link, go }: PreviewPaneProps) {
  const address = link.address.value

  function onSubmit(event: SubmitEvent) {
    event.preventDefault()
    attempt(() => go(String(new FormData(event.currentTarget as HTMLFormElement).get('address'))))
  }

  return (
    <section class="preview-pane" aria-label="Preview">
      <div class="toolbar">
        <form onSubmit={onSubmit}>
          <input
            key={address}
            name="address"
            aria-label="Page address"
            placeholder="https://shop.example.com"
            spellcheck={false}
            defaultValue={address}
          />
        </form>
        <PageButtons workspace={workspace} />
      </div>
      {address ? (
        <iframe
          key={link.loads.value}
          ref={(frame) => void (frame && (link.frame = frame))}
          title="The page"
          src={address}
          sandbox="allow-scripts allow-same-origin allow-forms allow-popups allow-modals"
          onLoad={() => link.loaded()}
        />
      ) : (
        <Empty icon="page" title="Open this tenant's site">
          <p>Enter its address above. Your draft runs in this frame, and nowhere else.</p>
        </Empty>
      )}
      <PageStatusLine workspace={workspace} instead={linkStatus(link)} />
    </section>
  )
}
