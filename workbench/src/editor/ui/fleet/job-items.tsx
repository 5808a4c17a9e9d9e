import type { Job, JobItem, UpgradeAnswers } from '../../../client.js'
import { isRecord } from '../../diff/changed-files.js'
import { Button } from '../parts/button.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { useSession } from '../session.js'

const SIDES = { draft: 'draft', published: 'published', both: 'draft and published' }

export const Outcomes = ({ job }: { job: Job }) => (
  <span class="actions">
    {Object.entries(job.counts).map(
      ([outcome, tenants]) =>
        tenants > 0 && <span key={outcome} class={`badge ${outcome}`}>{`${tenants} ${outcome}`}</span>,
    )}
  </span>
)

function Patch({ patch }: { patch: string }) {
  const lines = patch
    .slice(Math.max(0, patch.search(/^@@/m)))
    .trimEnd()
    .split('\n')
  return (
    <div class="patch">
      {lines.map((line, index) => {
        const Tag = line[0] === '+' ? 'ins' : line[0] === '-' ? 'del' : 'span'
        return (
          <Tag key={index} class={line[0] === '@' ? 'line hint' : 'line'}>
            {line[0] === '@' ? line : line.slice(1)}
          </Tag>
        )
      })}
    </div>
  )
}

const sayYes = ({ moves, accept }: UpgradeAnswers): string =>
  moves ? 'Move it there' : accept ? 'It fits' : 'Use those lines'

interface ItemProps {
  item: JobItem
  open: boolean
  onAnswer(answer: UpgradeAnswers): void
}

const Item = ({ item: { tenant, outcome, problems, notes = [], diffs }, open, onAnswer }: ItemProps) => (
  <details open={open}>
    <summary>
      <strong>{tenant}</strong> <span class={`badge ${outcome}`}>{outcome}</span>
    </summary>
    {problems.map(({ file, message, answer }, index) => (
      <div key={index} class="strip warning">
        <p>{file ? `${file}: ${message}` : message}</p>
        {answer && (
          <div class="actions">
            <Button title="For every tenant, in a new dry run" onClick={() => onAnswer(answer)}>
              {sayYes(answer)}
            </Button>
          </div>
        )}
      </div>
    ))}
    {notes.map(({ file, message }, index) => (
      <p key={index} class="strip accent">
        {file ? `${file}: ${message}` : message}
      </p>
    ))}
    {diffs
      .filter(({ file }) => !isRecord(file))
      .map(({ of, file, patch }) => (
        <div key={of + file}>
          <p class="strip">{`${file} (${SIDES[of]})`}</p>
          <Patch patch={patch} />
        </div>
      ))}
  </details>
)

export function JobItems({ job, onAnswer }: { job: Job; onAnswer: ItemProps['onAnswer'] }) {
  const { client } = useSession()
  return (
    <Paged
      what="the changes"
      load={(page) => client.jobItems(job.id, page)}
      inputs={[job.id]}
      empty={<Empty icon="good" title="This would change nothing" />}
    >
      {(items) =>
        items.map((item) => (
          <Item
            key={item.tenant}
            item={item}
            onAnswer={onAnswer}
            open={
              items.length <= 3 || item.outcome === 'blocked' || item.problems.some(({ answer }) => answer)
            }
          />
        ))
      }
    </Paged>
  )
}
