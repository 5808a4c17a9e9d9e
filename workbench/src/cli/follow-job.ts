import { type Client, type Job, type JobItem, everyItem } from '../client.js'
import { describeEnds } from '../consequences.js'
import { collect, describeProblem, indent, print, printJson, showProgress, warn } from './terminal.js'

function printItem({ tenant, outcome, problems, notes = [], diffs }: JobItem): void {
  // A large fleet's plain successes would bury the rest.
  if (!problems.length && !notes.length && !diffs.length) return
  print(`${tenant}: ${outcome}`)
  for (const problem of [...problems, ...notes]) print(indent(describeProblem(problem)))
  for (const { of, patch } of diffs)
    print(indent(`(${of === 'both' ? 'draft and published' : of})\n${patch.trimEnd()}`))
}

export const describeCounts = ({ counts }: Job) =>
  Object.entries(counts)
    .sort()
    .map(([outcome, number]) => `${number} ${outcome}`)
    .join(', ')

/** Shows a job's progress, then its result. A job that failed sets the exit code. */
export async function followJob(client: Client, started: Job, { json }: { json?: boolean }): Promise<Job> {
  const progress = showProgress(`Job ${started.id}`)
  const job = await client
    .waitForJob(started, ({ progress: { done, total } }) => progress.update(done, total))
    .finally(progress.end)
  const items = await collect(everyItem((page) => client.jobItems(job.id, page)))
  if (job.status === 'failed') process.exitCode = 1
  if (json) {
    printJson({ ...job, items })
    return job
  }

  items.forEach(printItem)
  const summary = `${job.message}: ${describeCounts(job) || 'no tenant is affected'}.${job.ends ? ` It ends ${describeEnds(job.ends)}.` : ''}`
  if (job.status === 'failed') warn(`Job ${job.id} failed. ${job.error}`)
  else if (job.status === 'open') print(`Job ${job.id} has not been started.`)
  else if (job.dryRun) {
    print(`${summary} This was a dry run, and changed nothing.`)
    if (job.kind !== 'release' && items.length)
      print(`To do just this, run it again with --approve ${job.id}.`)
  } else if (job.kind === 'release' || !items.length) print(summary)
  else print(`${summary} To undo it: rollback --job ${job.id}`)
  return job
}
