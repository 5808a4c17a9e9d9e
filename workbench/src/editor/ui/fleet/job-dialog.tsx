import { useState } from 'preact/hooks'
import type { Job, JobRequest } from '../../../client.js'
import { notify } from '../notices.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { Failed, Loading } from '../parts/states.js'
import { useLoad } from '../parts/use-load.js'
import { type Session, useSession } from '../session.js'
import { JobItems, Outcomes } from './job-items.js'

const tenantsIn = ({ counts }: Job): number =>
  Object.values(counts).reduce((sum, tenants) => sum + tenants, 0)

function JobDialog({ title, request, onClose }: { title: string; request: JobRequest; onClose(): void }) {
  const { client, fleetChanges } = useSession()
  const [progress, setProgress] = useState<Job['progress']>()

  async function runJob(dryRun: boolean): Promise<Job> {
    const started = await client.createJob({ ...request, dryRun, message: title })
    return client
      .waitForJob(started, (job) => setProgress(job.progress))
      .finally(() => setProgress(undefined))
  }
  const { value: plan, error, reload } = useLoad(() => runJob(true), [request])

  async function run() {
    const job = await runJob(false)
    fleetChanges.value++
    if (job.error) throw new Error(job.error)
    notify('good', `Job ${job.id} changed ${count(tenantsIn(job), 'tenant')}.`)
  }

  const tenants = plan ? tenantsIn(plan) : 0
  const label = tenants ? `Apply to ${count(tenants, 'tenant')}` : 'Apply'
  return (
    <Dialog
      wide
      title={title}
      submit={{ label, danger: true, disabled: !tenants || !!plan?.error, run }}
      onClose={onClose}
    >
      {error ? (
        <Failed title="The dry run failed" error={error} retry={reload} />
      ) : (
        !plan && <Loading>Working out what would change</Loading>
      )}
      {progress && <progress aria-label="Tenants done" value={progress.done} max={progress.total || 1} />}
      {plan && (
        <>
          <div class="setting">
            <p>This is a dry run. Nothing has changed yet.</p>
            <Outcomes job={plan} />
          </div>
          {plan.error && <p class="callout error">{plan.error}</p>}
          <JobItems job={plan} />
        </>
      )}
    </Dialog>
  )
}

/** Shows a job's dry run, and runs it if the admin agrees. */
export const askToRunJob = (session: Session, title: string, request: JobRequest): void =>
  session.ask((close) => <JobDialog title={title} request={request} onClose={close} />)
