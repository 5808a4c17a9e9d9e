import { updateAdvice } from 'unplugin-overrides/compiler'
import type { Workspace } from '../../state/workspace.js'

export function Warnings({ workspace: { copy, release, mode, isDraftHeld } }: { workspace: Workspace }) {
  const { tenant, enabled } = copy.server.value
  const warnings = [
    updateAdvice(release.value.manifest.pluginVersion),
    !copy.kept.value &&
      "This browser's storage is full, so unsaved edits would not survive a reload. Save the draft.",
    tenant.draft > copy.base.value.revision &&
      `Someone has saved revision ${tenant.draft}. Your next save will offer a merge.`,
    !(tenant.enabled && enabled) &&
      `Overrides are switched off for ${tenant.enabled ? 'every' : 'this'} tenant. Visitors get the stock app.`,
  ]
  return (
    <>
      {isDraftHeld.value && (
        <p class="strip warning">
          The draft is off, as the page did not come back from it last time. Look for code that never ends.{' '}
          <button type="button" onClick={() => (mode.value = 'draft')}>
            Try the draft again
          </button>
        </p>
      )}
      {warnings.filter(Boolean).map((text) => (
        <p key={text} class="strip warning">
          {text}
        </p>
      ))}
    </>
  )
}
