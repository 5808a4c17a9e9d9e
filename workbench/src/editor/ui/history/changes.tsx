import { useState } from 'preact/hooks'
import type { FileChange } from '../../diff/changed-files.js'
import { ChangeBadge } from '../parts/change-list.js'
import { Empty } from '../parts/states.js'
import { FileDiff } from './file-diff.js'

export function Changes({ changes }: { changes: FileChange[] }) {
  const [chosen, choose] = useState<string>()
  const shown = changes.find(({ file }) => file === chosen) ?? changes[0]
  if (!shown) return <Empty icon="good" title="No differences" />
  return (
    <>
      <div class="file-tabs" role="group" aria-label="Changed files">
        {changes.map((change) => (
          <button
            key={change.file}
            type="button"
            aria-current={change === shown}
            onClick={() => choose(change.file)}
          >
            {change.file} <ChangeBadge change={change} />
          </button>
        ))}
      </div>
      <div class="file-body">
        <FileDiff {...shown} />
      </div>
    </>
  )
}
