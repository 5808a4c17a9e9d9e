import { useState } from 'preact/hooks'
import { type Job, type JobRequest, type Seen, type UpgradeAnswers, everyItem } from '../../../client.js'
import { describeEnds } from '../../../consequences.js'
import { notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { Callouts } from '../parts/callouts.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { Failed, Loading } from '../parts/states.js'
import { useLoad } from '../parts/use-load.js'
import { type Session, useSession } from '../session.js'
import { JobItems, Outcomes } from './job-items.js'

const tenantsIn = ({ counts }: Job): number =>
  Object.values(counts).reduce((sum, tenants) => sum + tenants, 0)

function withAnswer(request: JobRequest, { moves, accept = [], trust = [] }: UpgradeAnswers): JobRequest {
  if (request.kind !== 'upgrade') return request
  return {
    ...request,
    moves: { ...request.moves, ...moves },
    accept: [...(request.accept ?? []), ...accept],
    trust: [...(request.trust ?? []), ...trust],
  }
}

type Undo = Extract<JobRequest, { kind: 'undo' }>

/** The ways on from an undo that some tenants block. Each leads to a new dry run. */
function UndoChoices({ plan, undo, onChoose }: { plan: Job; undo: Undo; onChoose(request: Undo): void }) {
  const { client } = useSession()
  const { value: others = [] } = useLoad(async () => {
    const tenants = []
    for await (const { tenant } of everyItem((page) =>
      client.jobItems(plan.id, { ...page, outcome: 'changed' }),
    ))
      tenants.push(tenant)
    return tenants
  }, [plan.id])
  return (
    <div class="strip warning">
      <p>
        Changed since job {undo.job}: {count(plan.counts.blocked!, 'tenant')}. If you undo it there too,
        history keeps those changes.
      </p>
      <div class="actions">
        <Button disabled={!others.length} onClick={() => onChoose({ ...undo, tenants: others })}>
          Leave those out
        </Button>
        <Button onClick={() => onChoose({ ...undo, force: true })}>Undo those too</Button>
      </div>
    </div>
  )
}

interface JobDialogProps {
  title: string
  first: JobRequest
  warnings: string[]
  onClose(): void
}

function JobDialog({ title, first, warnings, onClose }: JobDialogProps) {
  const { client, fleetChanges } = useSession()
  const [request, setRequest] = useState(first)
  const [progress, setProgress] = useState<Job['progress']>()

  async function runJob(dryRun: boolean, seen: Seen): Promise<Job> {
    const started = await client.seeing(seen).createJob({ ...request, dryRun, message: title })
    return client
      .waitForJob(started, (job) => setProgress(job.progress))
      .finally(() => setProgress(undefined))
  }
  const { value: plan, error, reload } = useLoad(() => runJob(true, {}), [request])

  async function run() {
    const job = await runJob(false, { dryRun: plan!.id })
    fleetChanges.value++
    if (!job.error) return notify('good', `Job ${job.id} changed ${count(tenantsIn(job), 'tenant')}.`)
    if (!job.counts.blocked) throw new Error(job.error)
    reload()
    const { items } = await client.jobItems(job.id, { outcome: 'blocked', limit: 10 })
    const names =
      items.map(({ tenant }) => tenant).join(', ') + (job.counts.blocked > items.length ? ' and others' : '')
    throw new Error(`Nothing was done, as ${names} changed after the dry run. Here is a new one.`)
  }

  const tenants = plan && !plan.error ? tenantsIn(plan) : 0
  const label = tenants ? `Apply to ${count(tenants, 'tenant')}` : 'Apply'
  return (
    <Dialog wide title={title} submit={{ label, danger: true, disabled: !tenants, run }} onClose={onClose}>
      <Callouts warnings={warnings} />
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
          {plan.ends && (
            <p class="callout warning">It ends {describeEnds(plan.ends)}. The author of each is told.</p>
          )}
          {request.kind === 'undo' && plan.counts.blocked ? (
            <UndoChoices plan={plan} undo={request} onChoose={setRequest} />
          ) : (
            plan.error && <p class="callout error">{plan.error}</p>
          )}
          <JobItems job={plan} onAnswer={(answer) => setRequest(withAnswer(request, answer))} />
        </>
      )}
    </Dialog>
  )
}

/** Shows a job's dry run, and does just that if the admin agrees. */
export const askToRunJob = (
  session: Session,
  title: string,
  request: JobRequest,
  warnings: string[] = [],
): void =>
  session.ask((close) => <JobDialog title={title} first={request} warnings={warnings} onClose={close} />)
