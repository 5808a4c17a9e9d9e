import type { ComponentChildren } from 'preact'
import { Icon, type IconName } from './icon.js'

interface Common {
  onClick?: () => void
  disabled?: boolean
}

interface ButtonProps extends Common {
  children: ComponentChildren
  icon?: IconName
  kind?: 'primary' | 'danger' | 'quiet'
  type?: 'submit'
  title?: string
}

export const Button = ({ children, icon, kind, type, onClick, ...rest }: ButtonProps) => (
  <button class={`button ${kind ?? ''}`} type={type ?? 'button'} onClick={() => onClick?.()} {...rest}>
    {icon && <Icon name={icon} />}
    {children}
  </button>
)

interface IconButtonProps extends Common {
  icon: IconName
  label: string
  pressed?: boolean
}

export const IconButton = ({ icon, label, pressed, onClick, disabled }: IconButtonProps) => (
  <button
    class="button quiet square"
    type="button"
    title={label}
    aria-label={label}
    aria-pressed={pressed}
    disabled={disabled}
    onClick={() => onClick?.()}
  >
    <Icon name={icon} />
  </button>
)
