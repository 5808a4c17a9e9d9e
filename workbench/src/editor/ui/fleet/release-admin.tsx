import { useState } from 'preact/hooks'
import { messageOf, notify } from '../notices.js'
import { Button } from '../parts/button.js'
import { count } from '../parts/count.js'
import { Dialog } from '../parts/dialog.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { Time } from '../parts/time.js'
import { useLoad } from '../parts/use-load.js'
import { useSession } from '../session.js'

function PruneDialog({ onClose }: { onClose(): void }) {
  const { client, fleetChanges } = useSession()
  const [keep, setKeep] = useState(10)
  const [force, setForce] = useState(false)
  const {
    value: plan,
    error,
    reload,
  } = useLoad(async () => {
    const { release } = await client.me()
    return { release, ...(await client.pruneReleases({ keep, force, dryRun: true })) }
  }, [keep, force])
  const going = plan?.releases ?? []

  async function run() {
    const { releases } = await client
      .seeing({ release: plan!.release })
      .pruneReleases({ keep, force })
      .finally(reload)
    fleetChanges.value++
    notify('good', `Pruned ${count(releases.length, 'release')}.`)
  }
  const label = going.length ? `Prune ${count(going.length, 'release')}` : 'Prune'
  return (
    <Dialog
      title="Prune old releases"
      submit={{ label, danger: true, disabled: !going.length, run }}
      onClose={onClose}
    >
      <p>A page that still runs a pruned release gets the stock app. Tenants' sources and history stay.</p>
      <label class="field">
        Newest releases to keep
        <input
          type="number"
          min={1}
          required
          defaultValue={keep}
          onInput={(event) => setKeep(Math.max(1, Math.floor(Number(event.currentTarget.value))))}
        />
      </label>
      <label class="choice">
        <input type="checkbox" checked={force} onChange={() => setForce(!force)} />
        Also those that pages still report from
      </label>
      {error !== undefined && <p class="callout error">{messageOf(error)}</p>}
      {plan && <p>This is a dry run. {going.length ? 'Nothing has changed yet.' : 'No release would go.'}</p>}
      <ul class="change-list">
        {[...going, ...(plan?.inUse ?? [])].map((release) => (
          <li key={release.id}>
            <code>{release.label || release.id}</code>
            {release.id in plan!.reports && (
              <span class="hint">{count(plan!.reports[release.id]!, 'reported load')} this week</span>
            )}
            {going.includes(release) ? (
              <span class="badge removed">goes</span>
            ) : (
              <span class="badge">stays: pages report from it</span>
            )}
          </li>
        ))}
      </ul>
    </Dialog>
  )
}

export function ReleaseAdmin() {
  const session = useSession()
  return (
    <>
      <header>
        <div>
          <h1>Releases</h1>
          <p>Each holds a manifest, and a script for every tenant with overrides.</p>
        </div>
        <Button icon="trash" onClick={() => session.ask((close) => <PruneDialog onClose={close} />)}>
          Prune
        </Button>
      </header>
      <Paged
        what="the releases"
        load={session.client.releases}
        inputs={[session.fleetChanges.value]}
        empty={<Empty icon="code" title="No release has been uploaded" />}
      >
        {(releases) => (
          <table>
            <thead>
              <tr>
                <th>Release</th>
                <th>Uploaded</th>
                <th>By</th>
              </tr>
            </thead>
            <tbody>
              {releases.map(({ id, label, uploaded, author }) => (
                <tr key={id}>
                  <th scope="row">
                    {label || id}
                    {label && <span class="hint">{id}</span>}
                  </th>
                  <td class="tight">
                    <Time time={uploaded} />
                  </td>
                  <td>{author}</td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Paged>
    </>
  )
}
