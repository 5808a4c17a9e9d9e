import type { ComponentChildren } from 'preact'
import { useState } from 'preact/hooks'
import type { Page, PageQuery } from '../../../client.js'
import { messageOf, notify } from '../notices.js'
import { Button } from './button.js'
import { Failed, Loading } from './states.js'
import { useLoad } from './use-load.js'

interface PagedProps<Answer extends Page<unknown>> {
  /** As in "Loading the revisions". */
  what: string
  load(query: PageQuery): Promise<Answer>
  inputs: unknown[]
  empty: ComponentChildren
  children(items: Answer['items']): ComponentChildren
}

/** A list from the workbench, with its loading, empty and error states, and a button for the next page. */
export function Paged<Answer extends Page<unknown>>({
  what,
  load,
  inputs,
  empty,
  children,
}: PagedProps<Answer>) {
  const { value: first, error, reload } = useLoad(() => load({}), inputs)
  const [longer, setLonger] = useState<Page<unknown> & { from: Answer }>()
  if (error) return <Failed title={`Could not load ${what}`} error={error} retry={reload} />
  if (!first) return <Loading>Loading {what}</Loading>

  const { items, next } = longer?.from === first ? longer : first
  const more = () =>
    load({ after: next! }).then(
      (page) => setLonger({ from: first, items: [...items, ...page.items], next: page.next }),
      (failure: unknown) => notify('error', messageOf(failure)),
    )
  return (
    <>
      {items.length ? children(items) : empty}
      {next !== null && (
        <div class="more">
          <Button onClick={more}>Show more</Button>
        </div>
      )}
    </>
  )
}
