import { type ComponentChild, render } from 'preact'
import { setUpMonaco } from './monaco/setup.js'
import './styles/index.css'
import { Notices } from './ui/notices.js'
import { followColorScheme } from './ui/theme.js'

export function start(app: ComponentChild): void {
  followColorScheme()
  setUpMonaco()
  const root = document.getElementById('editor')!
  root.replaceChildren()
  render([app, <Notices />], root)
}
