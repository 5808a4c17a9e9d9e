import type { Job } from '../../../client.js'
import { Button } from '../parts/button.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { useSession } from '../session.js'
import { askToRunJob } from './job-dialog.js'
import { Outcomes } from './job-items.js'

function JobRow({ job }: { job: Job }) {
  const session = useSession()
  const { id, kind, message, author, created, status, error } = job
  const undo = () => askToRunJob(session, `Undo job ${id}`, { kind: 'undo', job: id })
  return (
    <tr>
      <th scope="row" class="fill">
        {message || kind}
        <span class="hint">
          #{id} · {author} · <Time time={created} />
        </span>
        {error && <span class="hint">{error}</span>}
      </th>
      <td class="tight">
        {status === 'done' ? <Outcomes job={job} /> : <span class={`badge ${status}`}>{status}</span>}
      </td>
      <td class="end">{status === 'done' && kind !== 'release' && <Button onClick={undo}>Undo</Button>}</td>
    </tr>
  )
}

export function JobList() {
  const { client, fleetChanges } = useSession()
  return (
    <>
      <header>
        <div>
          <h1>Jobs</h1>
          <p>Uploads, merges, migrations and rollbacks, without their dry runs.</p>
        </div>
      </header>
      <Paged
        what="the jobs"
        load={client.jobs}
        inputs={[fleetChanges.value]}
        empty={<Empty icon="history" title="No jobs yet" />}
      >
        {(jobs) => (
          <table>
            <thead>
              <tr>
                <th>Job</th>
                <th colSpan={2}>Tenants</th>
              </tr>
            </thead>
            <tbody>{jobs.map((job) => !job.dryRun && <JobRow key={job.id} job={job} />)}</tbody>
          </table>
        )}
      </Paged>
    </>
  )
}
