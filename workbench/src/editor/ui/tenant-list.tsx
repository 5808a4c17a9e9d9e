import { useEffect, useRef, useState } from 'preact/hooks'
import { Icon } from './parts/icon.js'
import { Paged } from './parts/paged.js'
import { Empty } from './parts/states.js'
import { useSession } from './session.js'

const SEARCH_DELAY_MS = 150

export function TenantList({ onChoose }: { onChoose(tenant: string): void }) {
  const { client, host } = useSession()
  const root = useRef<HTMLDivElement>(null)
  const [typed, setTyped] = useState('')
  const [search, setSearch] = useState('')
  useEffect(() => {
    const timer = setTimeout(() => setSearch(typed.trim()), SEARCH_DELAY_MS)
    return () => clearTimeout(timer)
  }, [typed])

  function onKeyDown(event: KeyboardEvent) {
    const stops = [...root.current!.querySelectorAll<HTMLElement>('input, li button')]
    const index = stops.indexOf(event.target as HTMLElement)
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key]
    if (step) stops[index + step]?.focus()
    else if (event.key !== 'Enter' || index !== 0) return
    else if (search === typed.trim()) stops[1]?.click()
    event.preventDefault()
  }

  const empty = search ? (
    <Empty icon="search" title="No tenant matches" />
  ) : (
    <Empty icon="user" title="No tenants yet">
      <p>An admin creates them under Fleet, or with:</p>
      <pre>unplugin-overrides-workbench tenant create acme</pre>
    </Empty>
  )
  return (
    <div class="tenant-list" ref={root} onKeyDown={onKeyDown}>
      {host.site && <p class="hint">Its draft will run in this tab, on {host.site}.</p>}
      <label class="search">
        <Icon name="search" />
        <input
          type="search"
          aria-label="Find a tenant"
          placeholder="Find a tenant"
          maxLength={200}
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <div class="scroll">
        <Paged
          what="the tenants"
          load={(page) => client.tenants({ ...page, search: search || undefined })}
          inputs={[search]}
          empty={empty}
        >
          {(tenants) => (
            <ul>
              {tenants.map(({ id, name, enabled, unpublished, conflicts, review, rollout }) => (
                <li key={id}>
                  <button type="button" class="row" onClick={() => onChoose(id)}>
                    <strong>{name}</strong>
                    <code>{id}</code>
                    {!enabled && <span class="badge">switched off</span>}
                    {conflicts.length > 0 && <span class="badge broken">conflicts</span>}
                    {rollout !== undefined && <span class="badge running">rollout {rollout}%</span>}
                    {review !== undefined && <span class="badge warning">review</span>}
                    {unpublished && (review ?? rollout) === undefined && (
                      <span class="badge changed">draft</span>
                    )}
                  </button>
                </li>
              ))}
            </ul>
          )}
        </Paged>
      </div>
    </div>
  )
}
