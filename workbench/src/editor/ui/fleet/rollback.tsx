import type { Publication } from '../../../client.js'
import { Button } from '../parts/button.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { Time, formatTime } from '../parts/time.js'
import { useSession } from '../session.js'
import { askToRunJob } from './job-dialog.js'

const contents = (revision: number | null): string =>
  revision === null ? 'the stock app' : `revision ${revision}`

function Publications({ tenant }: { tenant: string }) {
  const session = useSession()
  const { client, fleetChanges } = session

  const rollBack = (revision: number | null, to: string) =>
    askToRunJob(session, `Roll ${tenant} back to ${contents(revision)}`, {
      kind: 'rollback',
      to,
      tenants: [tenant],
      keepDrafts: true,
    })

  const row = ({ revision, author, time, cause }: Publication, index: number) => (
    <tr key={time}>
      <th scope="row">{revision === null ? 'The stock app' : `Revision ${revision}`}</th>
      <td class="tight">
        <Time time={time} />
      </td>
      <td class="fill">
        {author}
        {cause !== 'publish' && ` (${cause})`}
      </td>
      <td class="end">
        {index ? (
          <Button onClick={() => rollBack(revision, time)}>Roll back to this</Button>
        ) : (
          <span class="badge fine">live</span>
        )}
      </td>
    </tr>
  )

  return (
    <Paged
      what="what was published"
      load={(page) => client.publications(tenant, page)}
      inputs={[tenant, fleetChanges.value]}
      empty={<Empty icon="history" title="Nothing has been published" />}
    >
      {(items) => (
        <table>
          <thead>
            <tr>
              <th>Published</th>
              <th>When</th>
              <th colSpan={2}>By</th>
            </tr>
          </thead>
          <tbody>
            {items.map(row)}
            <tr>
              <th scope="row" colSpan={3}>
                Before the first publish
              </th>
              <td class="end">
                <Button onClick={() => rollBack(null, new Date(0).toISOString())}>Roll back to this</Button>
              </td>
            </tr>
          </tbody>
        </table>
      )}
    </Paged>
  )
}

export function Rollback() {
  const session = useSession()
  const tenant = session.destination.value?.tenant

  function onSubmit(event: SubmitEvent) {
    event.preventDefault()
    const form = new FormData(event.currentTarget as HTMLFormElement)
    const to = new Date(String(form.get('to'))).toISOString()
    askToRunJob(session, `Roll every tenant back to ${formatTime(to)}`, {
      kind: 'rollback',
      to,
      keepDrafts: true,
    })
  }

  return (
    <>
      <header>
        <div>
          <h1>Rollback</h1>
          <p>
            Give visitors what was published at an earlier time. Drafts stay as they are, and a rollback can
            be undone.
          </p>
        </div>
      </header>
      <h2>
        {tenant ? (
          <>
            The open tenant, <code>{tenant}</code>
          </>
        ) : (
          'One tenant'
        )}
      </h2>
      {tenant ? (
        <Publications tenant={tenant} />
      ) : (
        <p class="hint">Open a tenant to see what it has published.</p>
      )}
      <h2>Every tenant</h2>
      <form class="actions" onSubmit={onSubmit}>
        <label class="inline-field">
          Back to
          <input name="to" type="datetime-local" step={1} max="9999-12-31T23:59:59" required />
        </label>
        <Button type="submit">See what would change</Button>
      </form>
    </>
  )
}
