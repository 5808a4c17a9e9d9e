import { Component, type ReactNode } from 'react'
import { overrides } from 'unplugin-overrides/runtime'

interface Props {
  children: ReactNode
}

/** Contains a view that throws while rendering, and tries it again when the overrides change. */
export class Boundary extends Component<Props, { failed: boolean }> {
  override state = { failed: false }
  private unsubscribe?: () => void

  static getDerivedStateFromError() {
    return { failed: true }
  }

  override componentDidMount() {
    this.unsubscribe = overrides.on('change', () => this.setState({ failed: false }))
  }

  override componentWillUnmount() {
    this.unsubscribe?.()
  }

  override render() {
    if (!this.state.failed) return this.props.children
    // The text is not in strings.json, as an override of that file may be what failed.
    return (
      <p className="notice" role="alert">
        This part of the shop is unavailable.
      </p>
    )
  }
}
