/** What a view shows in place of its content. */
import type { ComponentChildren } from 'preact'
import { messageOf } from '../notices.js'
import { Button } from './button.js'
import { Icon, type IconName } from './icon.js'

export const Loading = ({ children }: { children: ComponentChildren }) => (
  <div class="state" role="status">
    <span class="spinner" />
    {children}
  </div>
)

interface EmptyProps {
  icon: IconName
  title: string
  children?: ComponentChildren
}

export const Empty = ({ icon, title, children }: EmptyProps) => (
  <div class="state">
    <Icon name={icon} />
    <h2>{title}</h2>
    {children}
  </div>
)

interface FailedProps {
  title: string
  error: unknown
  retry: () => void
  children?: ComponentChildren
}

export const Failed = ({ title, error, retry, children }: FailedProps) => (
  <div class="state" role="alert">
    <Icon name="error" />
    <h2>{title}</h2>
    <p>{messageOf(error)}</p>
    <div class="actions">
      <Button icon="reload" onClick={retry}>
        Try again
      </Button>
      {children}
    </div>
  </div>
)
