import type { Workspace } from '../../state/workspace.js'
import { useLoad } from '../parts/use-load.js'

export function ReleaseChoice({ workspace }: { workspace: Workspace }) {
  const { id, label } = workspace.release.value
  const pinned = workspace.pinned.value
  const { value } = useLoad(() => workspace.client.releases(), [workspace])
  const listed: { id: string; label: string }[] = value?.items ?? []
  const releases = listed.some((release) => release.id === id) ? listed : [...listed, { id, label }]
  return (
    <label class="release-choice">
      Release
      <select
        value={pinned ?? ''}
        onChange={(event) => (workspace.pinned.value = event.currentTarget.value || undefined)}
      >
        <option value="">{pinned ? 'Follow the page' : `${label || id} (automatic)`}</option>
        {releases.map((release) => (
          <option key={release.id} value={release.id}>
            {release.label || release.id}
          </option>
        ))}
      </select>
    </label>
  )
}
