import { useState } from 'preact/hooks'
import type { Revision } from '../../../client.js'
import type { Workspace } from '../../state/workspace.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { Comparison, type Side } from './comparison.js'

function summary({ message, cause, changes }: Revision): string {
  const names = changes
    .filter(({ file }) => !file.startsWith('.forks/'))
    .map(({ file }) => file.split('/').at(-1))
  return message || `${cause === 'save' ? 'Edit' : cause} ${names.join(', ')}`
}

export function HistoryView({ workspace }: { workspace: Workspace }) {
  const { client, copy } = workspace
  const { draft, published } = copy.server.value.tenant
  const dirty = copy.dirty.value
  const sidesOf = (to: Side): [Side, Side] => [
    to === 'unsaved' ? copy.base.value.revision : Number(to) - 1,
    to,
  ]
  const [chosen, choose] = useState<[from: Side, to: Side]>()
  const [from, to] = chosen ?? sidesOf(dirty ? 'unsaved' : draft)

  if (!draft && !dirty) {
    return (
      <Empty icon="history" title="No history yet">
        <p>Each save makes a revision, which you can compare and restore here.</p>
      </Empty>
    )
  }
  return (
    <div class="history-view">
      <aside class="revisions scroll" aria-label="Revisions">
        {dirty && (
          <button
            type="button"
            class="row"
            aria-current={to === 'unsaved'}
            onClick={() => choose(sidesOf('unsaved'))}
          >
            <strong>Unsaved edits</strong>
            <span class="hint">In this browser</span>
          </button>
        )}
        <Paged
          what="the revisions"
          load={(page) => client.revisions(copy.id, page)}
          inputs={[copy, draft]}
          empty={null}
        >
          {(revisions) =>
            revisions.map((item) => (
              <button
                key={item.revision}
                type="button"
                class="row"
                aria-current={to === item.revision}
                onClick={() => choose(sidesOf(item.revision))}
              >
                <strong title={item.message}>{summary(item)}</strong>
                {item.revision === published ? (
                  <span class="badge fine">published</span>
                ) : (
                  item.revision === draft && <span class="badge changed">draft</span>
                )}
                <span class="hint">
                  #{item.revision} · {item.author} · <Time time={item.time} />
                </span>
              </button>
            ))
          }
        </Paged>
      </aside>
      <Comparison workspace={workspace} from={from} to={to} onChange={choose} />
    </div>
  )
}
