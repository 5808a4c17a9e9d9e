import { useState } from 'preact/hooks'
import type { Health, HealthError, PublicationHealth } from '../../../client.js'
import { percent } from '../../../percent.js'
import type { Workspace } from '../../state/workspace.js'
import { Segments } from '../parts/segments.js'
import { Empty, Failed, Loading } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { useLoad } from '../parts/use-load.js'
import { usePoll } from '../parts/use-poll.js'
import { useSession } from '../session.js'
import { ErrorRateChart, LoadsChart, colorOf, nameOf } from './health-chart.js'

const POLL_MS = 5000
const SPANS = { 1: 'Hour', 6: '6 hours', 24: 'Day', 168: 'Week' } as Record<string, string>
const STATE_TONES = { stable: 'fine', rollout: 'running', past: '' }

const Name = ({ health, publication }: { health: Health; publication: PublicationHealth }) => (
  <span class="dotted" style={{ '--tone': colorOf(health, publication) }}>
    {nameOf(publication)}
  </span>
)

function Publications({ health }: { health: Health }) {
  return (
    <table aria-label="Publications">
      <thead>
        <tr>
          <th>Publication</th>
          <th>State</th>
          <th class="end">Loads</th>
          <th class="end">With errors</th>
        </tr>
      </thead>
      <tbody>
        {health.publications.map((publication) => (
          <tr key={publication.revision}>
            <th scope="row">
              <Name health={health} publication={publication} />
            </th>
            <td>
              <span class="actions">
                <span class={`badge ${STATE_TONES[publication.state]}`}>{publication.state}</span>
                {publication.failing && <span class="badge failing">failing</span>}
              </span>
            </td>
            <td class="end">{publication.loads.toLocaleString('en')}</td>
            <td class="end">{percent(publication.errorRate)}</td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

function Errors({ health, workspace }: { health: Health; workspace: Workspace }) {
  const { view } = useSession()
  const rows = health.publications.flatMap((publication) =>
    publication.errors.map((error) => ({ publication, error })),
  )
  if (!rows.length) return <p class="hint">No page has reported an error.</p>

  function open({ file, line, column }: HealthError) {
    workspace.selection.value = { path: file!, line, column }
    view.value = 'edit'
  }
  return (
    <table aria-label="Errors">
      <thead>
        <tr>
          <th>Error</th>
          <th>Publication</th>
          <th>Last seen</th>
          <th class="end">Reports</th>
        </tr>
      </thead>
      <tbody>
        {rows.map(({ publication, error }, index) => (
          <tr key={index}>
            <td class="fill">
              <div>{error.message}</div>
              {error.file && (
                <button type="button" class="link" title="Open it in the draft" onClick={() => open(error)}>
                  {`${error.file}:${error.line}:${error.column}`}
                </button>
              )}
            </td>
            <td class="tight">
              <Name health={health} publication={publication} />
            </td>
            <td class="tight">
              <Time time={error.last} />
            </td>
            <td class="end">{error.count.toLocaleString('en')}</td>
          </tr>
        ))}
      </tbody>
    </table>
  )
}

function Details({ health, workspace }: { health: Health; workspace: Workspace }) {
  if (!health.publications.length) {
    return (
      <Empty icon="pulse" title="No page has reported in this time">
        <p>A page tells the workbench how its script did when it is loaded like this:</p>
        <pre>{'loadOverrides(url, { report: true })'}</pre>
      </Empty>
    )
  }
  return (
    <>
      <div class="charts">
        <figure>
          <figcaption>Page loads in each {health.minutes} minutes</figcaption>
          <LoadsChart health={health} />
        </figure>
        <figure>
          <figcaption>Loads with errors</figcaption>
          <ErrorRateChart health={health} />
        </figure>
      </div>
      <Publications health={health} />
      <h2>Errors</h2>
      <Errors health={health} workspace={workspace} />
    </>
  )
}

export function HealthView({ workspace }: { workspace: Workspace }) {
  const { client, copy } = workspace
  const [hours, setHours] = useState('24')
  const load = () => client.health(copy.id, { hours: Number(hours) })
  const { value: first, error, reload } = useLoad(load, [copy, hours])
  const [later, setLater] = useState<{ after: Health | undefined; health: Health }>()
  usePoll(async () => setLater({ after: first, health: await load() }), POLL_MS, [first])
  const health = first && later?.after === first ? later.health : first

  return (
    <div class="health-view scroll">
      <section class="sheet">
        <header>
          <div>
            <h1>Health</h1>
            <p>What visitors' pages report. On a busy site, loads are estimated from a sample.</p>
          </div>
          <Segments label="Time span" options={SPANS} value={hours} onChange={setHours} />
        </header>
        {error ? (
          <Failed title="Could not load the health" error={error} retry={reload} />
        ) : health ? (
          <Details health={health} workspace={workspace} />
        ) : (
          <Loading>Loading the reports</Loading>
        )}
      </section>
    </div>
  )
}
