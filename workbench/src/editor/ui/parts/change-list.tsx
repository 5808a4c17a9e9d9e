import type { FileChange } from '../../diff/changed-files.js'

export function ChangeBadge({ change: { before, after } }: { change: FileChange }) {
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
