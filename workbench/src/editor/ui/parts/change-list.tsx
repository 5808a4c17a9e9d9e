import type { FileChange } from '../../diff/changed-files.js'

export function ChangeBadge({ change: { before, after, original } }: { change: FileChange }) {
  if (original)
    return <span class="badge changed">{original === 'before' ? 'forked' : 'back to the original'}</span>
  const kind = before === undefined ? 'added' : after === undefined ? 'removed' : 'changed'
  return <span class={`badge ${kind}`}>{kind}</span>
}

export const ChangeList = ({ changes }: { changes: FileChange[] }) => (
  <ul class="change-list">
    {changes.map((change) => (
      <li key={change.file}>
        <code>{change.file}</code>
        <ChangeBadge change={change} />
      </li>
    ))}
  </ul>
)
