import { conflictsIn } from 'unplugin-overrides/compiler'
import { messageOf, notify } from '../notices.js'
import { Paged } from '../parts/paged.js'
import { Empty } from '../parts/states.js'
import { useSession } from '../session.js'

export function ConflictList() {
  const session = useSession()
  const { client, fleetChanges } = session

  // Conflicts come from a merge with the newest release, which the tenant's page may not run yet.
  async function open(tenant: string, path: string) {
    const { draft } = await client.state(tenant)
    const line = conflictsIn(draft.files[path] ?? '')[0]?.start
    session.open({ tenant, release: draft.check?.release, selection: { path, line } })
  }

  return (
    <>
      <header>
        <div>
          <h1>Conflicts</h1>
          <p>Drafts in which a merge needs a decision. Their visitors still get what was published.</p>
        </div>
      </header>
      <Paged
        what="the conflicts"
        load={(page) => client.tenants({ ...page, conflicts: true })}
        inputs={[fleetChanges.value]}
        empty={<Empty icon="good" title="No conflicts to resolve" />}
      >
        {(tenants) => (
          <table>
            <thead>
              <tr>
                <th>Tenant</th>
                <th>Files</th>
              </tr>
            </thead>
            <tbody>
              {tenants.map(({ id, name, conflicts }) => (
                <tr key={id}>
                  <th scope="row">
                    {name}
                    <span class="hint">{id}</span>
                  </th>
                  <td class="fill">
                    {conflicts.map((file) => (
                      <div key={file} class="finding">
                        <button
                          type="button"
                          class="link"
                          onClick={() =>
                            open(id, file).catch((error: unknown) => notify('error', messageOf(error)))
                          }
                        >
                          {file}
                        </button>
                      </div>
                    ))}
                  </td>
                </tr>
              ))}
            </tbody>
          </table>
        )}
      </Paged>
    </>
  )
}
