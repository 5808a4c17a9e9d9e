import { signal } from '@preact/signals'
import { type ComponentChild, createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Client, Me, Role } from '../../client.js'
import { may } from '../../roles.js'
import type { Host } from '../host.js'
import { readPreference, storePreference } from '../state/preferences.js'
import type { Selection } from '../state/workspace.js'

export type View = 'edit' | 'history' | 'health' | 'fleet'

export interface Destination {
  tenant: string
  selection?: Selection
  release?: string
  /** The page is some other tenant's site, so this one's code must stay out of it. */
  foreign?: boolean
}

/** Who is signed in, and where in the editor they are. */
export function createSession(host: Host, url: string, client: Client, me: Me, signOut: () => void) {
  const preference = `tenant ${url} ${host.site ?? ''}`
  const tenant = me.tenant ?? readPreference(preference)
  const destination = signal<Destination | undefined>(tenant === undefined ? undefined : { tenant })
  const view = signal<View>('edit')
  const dialog = signal<ComponentChild>(undefined)

  return {
    host,
    url,
    client,
    me,
    may: (needed: Role | 'admin'): boolean => may(me.role, needed),
    signOut,
    destination,
    view,
    dialog,
    /** Counts the jobs and other changes that an admin made from here. Each may have changed any tenant. */
    fleetChanges: signal(0),

    open(next: Destination | undefined): void {
      // A visit from the fleet's report does not make a site that tenant's.
      if (!next?.selection) storePreference(preference, next?.tenant)
      const foreign = !!next && !!host.site && next.tenant !== readPreference(preference)
      destination.value = next && { ...next, foreign: foreign && !!next.selection }
      if (view.peek() === 'fleet' || next?.selection) view.value = 'edit'
    },

    /** Shows a dialog, in place of any other. */
    ask(create: (close: () => void) => ComponentChild): void {
      const shown: ComponentChild = create(() => dialog.peek() === shown && (dialog.value = undefined))
      dialog.value = shown
    },
  }
}

export type Session = ReturnType<typeof createSession>

export const SessionContext = createContext<Session>(undefined as never)

export const useSession = (): Session => useContext(SessionContext)
