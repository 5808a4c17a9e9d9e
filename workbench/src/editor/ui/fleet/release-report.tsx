import { useState } from 'preact/hooks'
import type { ReportFilter, ReportItem, ReportStatus, Verification } from '../../../client.js'
import { beforeMerging } from '../../../consequences.js'
import { percent } from '../../../percent.js'
import { Button } from '../parts/button.js'
import { Paged } from '../parts/paged.js'
import { Empty, Failed, Loading } from '../parts/states.js'
import { Time, formatTime } from '../parts/time.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'
import { askToRunJob } from './job-dialog.js'

const MEANINGS: Record<ReportStatus, string> = {
  broken: 'Do not compile on this release',
  failing: 'Throw for visitors',
  stale: 'Work, but an original has changed',
  fine: 'Fit this release',
}

function Verdict({
  verification,
  revision,
}: {
  verification: Verification | undefined
  revision: number | null
}) {
  if (!verification) return <span class="hint">{revision === null ? '' : 'Not verified'}</span>
  const { verdict, time } = verification
  const isOutdated = verification.revision !== revision
  return (
    <>
      <span class={`badge ${isOutdated && verdict === 'fine' ? '' : verdict}`}>
        {verdict === 'fine' ? 'passed' : 'flagged'}
      </span>
      <span class="hint">
        {isOutdated ? `Revision ${verification.revision}. Verify it again.` : <Time time={time} />}
      </span>
    </>
  )
}

function ReportRow({
  item,
  release,
  isVerified,
}: {
  item: ReportItem
  release: string
  isVerified: boolean
}) {
  const session = useSession()
  const { tenant, name, status, serving, modules, failure, verification } = item
  const linkTo = (path: string) => (
    <button type="button" class="link" onClick={() => session.open({ tenant, release, selection: { path } })}>
      {path}
    </button>
  )
  function openHealth() {
    session.open({ tenant, release, selection: { path: '' } })
    session.view.value = 'health'
  }
  return (
    <tr>
      <th scope="row">
        {name}
        <span class="hint">{tenant}</span>
      </th>
      <td>
        <span class={`badge ${status}`}>{status}</span>
      </td>
      <td class="tight">{serving === null ? 'The stock app' : `Revision ${serving}`}</td>
      {isVerified && (
        <td class="tight">
          <Verdict verification={verification} revision={item.revision} />
        </td>
      )}
      <td class="fill">
        {failure && (
          <div class="finding">
            <button type="button" class="link" onClick={openHealth}>
              Revision {failure.revision} fails on {percent(failure.errorRate)} of loads
            </button>
            <span class="hint">{failure.message}</span>
          </div>
        )}
        {verification?.findings
          .filter((finding) => finding.status !== 'fine')
          .map(({ message, page, file }, index) => (
            <div key={index} class="finding">
              <span>{`Seen in a browser${page ? `, on ${page}` : ''}`}</span> {file && linkTo(file)}
              <span class="hint">{message}</span>
            </div>
          ))}
        {modules.map(({ file, reasons }) => (
          <div key={file} class="finding">
            {linkTo(file)}
            <span class="hint">{reasons.join('\n')}</span>
          </div>
        ))}
      </td>
    </tr>
  )
}

function Report({ release }: { release: string }) {
  const { client, fleetChanges } = useSession()
  const [filter, setFilter] = useState<ReportFilter>()
  const { counts, verified } =
    useLoad(() => client.report(release, { limit: 1 }), [release, fleetChanges.value]).value ?? {}
  return (
    <>
      <div class="tiles">
        {(Object.keys(MEANINGS) as ReportStatus[]).map((status) => (
          <button
            key={status}
            type="button"
            aria-pressed={filter === status}
            onClick={() => setFilter(filter === status ? undefined : status)}
          >
            <strong>{counts ? (counts[status] ?? 0).toLocaleString('en') : '–'}</strong>{' '}
            <span class={`badge ${status}`}>{status}</span>
            <span class="hint">{MEANINGS[status]}</span>
          </button>
        ))}
        {verified && (
          <button
            type="button"
            aria-pressed={filter === 'flagged'}
            onClick={() => setFilter(filter === 'flagged' ? undefined : 'flagged')}
          >
            <strong>{(verified.stale + verified.broken).toLocaleString('en')}</strong>{' '}
            <span class={`badge ${verified.broken ? 'broken' : 'stale'}`}>flagged</span>
            <span class="hint">
              Of {(verified.fine + verified.stale + verified.broken).toLocaleString('en')} seen in a browser
            </span>
          </button>
        )}
      </div>
      <Paged
        what="the report"
        load={(page) => client.report(release, { ...page, status: filter })}
        inputs={[release, filter, fleetChanges.value]}
        empty={<Empty icon="good" title={filter ? `No tenant is ${filter}` : 'No tenants yet'} />}
      >
        {(items) => (
          <table>
            <thead>
              <tr>
                <th>Tenant</th>
                <th>Status</th>
                <th>Visitors get</th>
                {verified && <th>In a browser</th>}
                <th>Why</th>
              </tr>
            </thead>
            <tbody>
              {items.map((item) => (
                <ReportRow key={item.tenant} item={item} release={release} isVerified={!!verified} />
              ))}
            </tbody>
          </table>
        )}
      </Paged>
    </>
  )
}

export function ReleaseReport() {
  const session = useSession()
  const { value, error, reload } = useLoad(() => session.client.releases(), [])
  const [chosen, choose] = useState<string>()
  if (error) return <Failed title="Could not load the releases" error={error} retry={reload} />
  if (!value) return <Loading>Loading the releases</Loading>
  const shown = value.items.find(({ id }) => id === chosen) ?? value.items[0]
  if (!shown) return <Empty icon="code" title="No release has been uploaded" />
  const release = shown.id
  const warnings = beforeMerging(shown, value.items)
  const title = warnings.length
    ? 'Merge every fork back to an older release'
    : 'Merge the release into every fork'

  return (
    <>
      <header>
        <div>
          <h1>Release report</h1>
          <p>Every tenant's published overrides, checked against one release.</p>
        </div>
        <select aria-label="Release" value={release} onChange={(event) => choose(event.currentTarget.value)}>
          {value.items.map(({ id, label, uploaded }) => (
            <option key={id} value={id}>
              {label || id} · {formatTime(uploaded)}
            </option>
          ))}
        </select>
        <Button
          icon="fork"
          onClick={() => askToRunJob(session, title, { kind: 'upgrade', release }, warnings)}
        >
          {warnings.length ? 'Merge back to this older release' : 'Merge into forks'}
        </Button>
      </header>
      <Report release={release} />
    </>
  )
}
