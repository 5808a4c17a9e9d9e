import { useState } from 'preact/hooks'
import { readPreference, storePreference } from '../state/preferences.js'
import type { Workspace } from '../state/workspace.js'
import { PageButtons, PageStatusLine } from '../ui/edit/page-controls.js'
import { attempt } from '../ui/notices.js'
import { IconButton } from '../ui/parts/button.js'
import { Empty } from '../ui/parts/states.js'
import type { FrameLink } from './frame-link.js'
import { linkStatus } from './link-status.js'
import { PageFrame } from './page-frame.js'

interface PreviewPaneProps {
  workspace: Workspace
  link: FrameLink
  /** Throws for an address that cannot be previewed. */
  go(typed: string): void
}

const DEVICES = [
  { icon: 'phone', label: 'Phone width', pixels: 390 },
  { icon: 'desktop', label: 'Desktop width', pixels: 1280 },
] as const

export function PreviewPane({ workspace, link, go }: PreviewPaneProps) {
  const address = link.address.value

  const [width, setWidth] = useState(() => Number(readPreference('page width')) || undefined)

  function toggleWidth(pixels: number) {
    const next = pixels === width ? undefined : pixels
    setWidth(next)
    storePreference('page width', next?.toString())
  }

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
        {DEVICES.map(({ icon, label, pixels }) => (
          <IconButton
            key={icon}
            icon={icon}
            label={label}
            pressed={width === pixels}
            onClick={() => toggleWidth(pixels)}
          />
        ))}
        <PageButtons workspace={workspace} />
      </div>
      {address ? (
        <PageFrame link={link} width={width} />
      ) : (
        <Empty icon="page" title="Open this tenant's site">
          <p>Enter its address above. Your draft runs in this frame, and nowhere else.</p>
        </Empty>
      )}
      <PageStatusLine workspace={workspace} instead={linkStatus(link)} />
    </section>
  )
}
