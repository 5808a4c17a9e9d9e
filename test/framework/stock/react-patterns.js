// Ways in which an app can tell one object from another. Each has an exposed `lib`, and a `use` that exports `Use`.
export const REACT_PATTERNS = {
  helper: {
    lib: `export function Money(amount, format) { return format ? format(amount) : (amount.cents ?? amount) + ' EUR' }
      export const Tag = (item, other) => (other === null ? item.name : <b>{item.name}</b>)`,
    use: `import { Money, Tag } from LIB
      const early = [Money(1), Money(2, null), Money(3, (n) => n + '!')].join()
      export const Use = () => <p>{early + Money({ cents: 4 }, null) + Tag({ name: 'x' }, null).toUpperCase() + Tag({ name: 'y' }, undefined).type}</p>`,
  },
  compared: {
    lib: `import { Children } from 'react'
      export const Pane = ({ children }) => <li>{children}</li>
      export const Tabs = ({ children }) => <ul>{Children.toArray(children).filter((child) => child.type === Pane)}</ul>
      Tabs.Pane = Pane
      export function Note() { return 'note' }
      export const note = <Note />`,
    use: `import { Tabs, Pane, Note, note } from LIB
      export const Use = () => <Tabs><Pane>a</Pane><i /><Tabs.Pane>{String(note.type === Note)}</Tabs.Pane></Tabs>`,
  },
  registered: {
    lib: `export const registry = new Map()
      const register = (name, component) => (registry.set(component, name), component)
      export const Inline = register('inline', () => <b>inline</b>)
      export function Later() { return <b>later</b> }
      register('later', Later)
      export const First = () => <b>first</b>, list = [First]`,
    use: `import { registry, Inline, Later, First, list } from LIB
      export const Use = () => <p><Inline /><Later />{[registry.get(Inline), registry.get(Later), list[0] === First].join()}</p>`,
  },
  classes: {
    lib: `import { Component } from 'react'
      export class Base extends Component { static kind = 'base'; word() { return 'base' } render() { return <b>{this.word() + this.constructor.kind}</b> } }
      export class Node extends Component { render() { return <b>{String(this.props.like === Node)}</b> } }`,
    use: `import { Base, Node } from LIB
      class Child extends Base { word() { return 'child' + super.word() } }
      Child.kind = 'derived'
      const look = (instance) => instance && events.push([instance instanceof Base, instance.word()])
      export const Use = () => <p><Base ref={look} /><Child /><Node like={Node} />{Base.kind}</p>`,
  },
  decorated: {
    lib: `import { Component } from 'react'
      const decorate = (type) => Object.assign(type, { tag: 'decorated' })
      let Tree = class Tree extends Component { render() { return this.props.depth ? <Tree depth={this.props.depth - 1} /> : <b>{Tree.tag}</b> } }
      Tree = decorate(Tree)
      export const held = [Tree]
      export { Tree }`,
    use: `import { Tree, held } from LIB
      export const Use = () => <p><Tree depth={2} />{String(held[0] === Tree)}</p>`,
  },
  spread: {
    lib: `import { forwardRef, memo } from 'react'
      export const Field = forwardRef((props, ref) => <input ref={ref} {...props} />)
      Field.displayName = 'Field'
      export const Row = Object.freeze(Object.assign(memo(() => <b>row</b>), { size: 2 }))
      export const Bare = (props, ref) => <u ref={ref}>bare</u>`,
    use: `import { forwardRef } from 'react'
      import { Field, Row, Bare } from LIB
      const Copy = { ...Field }, Given = forwardRef(Bare), look = (node) => void (node && events.push(node.tagName))
      export const Use = () => <p><Copy ref={look} /><Given ref={look} /><Row />{[Object.keys(Field), Row.size, 'size' in Row].join()}</p>`,
  },
  emotion: {
    lib: `import styled from '@emotion/styled'
      export const Base = styled('p', { target: 'e1' })((props) => ({ color: props.tone ?? 'rgb(1, 1, 1)' }))`,
    use: `import styled from '@emotion/styled'
      import { Base } from LIB
      const Big = styled(Base, { shouldForwardProp: (name) => name !== 'tone' })({ marginLeft: 5 })
      const Bar = styled.div\`\${Base} { padding-left: 7px; }\`
      export const Use = () => <Bar><Base /><Big tone="rgb(2, 2, 2)" /></Bar>`,
  },
  styled: {
    lib: `import styled from 'styled-components'
      export const Base = styled.i\`color: rgb(3, 3, 3);\`
      export const Plain = ({ className }) => <u className={className} />`,
    use: `import styled from 'styled-components'
      import { Base, Plain } from LIB
      const Big = styled(Base)\`margin-left: 4px;\`, Tinted = styled(Plain)\`color: rgb(4, 4, 4);\`
      const Bar = styled.div\`\${Base} { padding-left: 9px; }\`
      export const Use = () => <Bar><Base /><Big /><Tinted /></Bar>`,
  },
  mobx: {
    lib: `import { observer } from 'mobx-react-lite'
      export const Own = observer(({ store }) => <b>{store.count}</b>)
      export const Plain = ({ store }) => <i>{store.count}</i>
      export const Format = (store, unit) => store.count + (unit ?? ' items')`,
    use: `import { observable, runInAction } from 'mobx'
      import { observer } from 'mobx-react-lite'
      import { useState } from 'react'
      import { Own, Plain, Format } from LIB
      const Observed = observer(Plain), Text = observer(({ store }) => Format(store, null).toUpperCase())
      export function Use() {
        const [store] = useState(() => observable({ count: 0 }))
        return <button onClick={() => runInAction(() => store.count++)}><Own store={store} /><Observed store={store} /><Text store={store} /></button>
      }`,
  },
  state: {
    lib: `import { createContext, useContext, useEffect, useState } from 'react'
      export const Theme = createContext('light')
      const Count = ({ count }) => <b>{useContext(Theme) + count}</b>
      export function Counter() {
        const [count, setCount] = useState(0)
        useEffect(() => void (count && events.push('count ' + count)), [count])
        return <button onClick={() => setCount(count + 1)}><Count count={count} /></button>
      }`,
    use: `import { Counter, Theme } from LIB
      export const Use = () => <Theme.Provider value="dark"><Counter /></Theme.Provider>`,
  },
  caught: {
    lib: `export const Shell = ({ children }) => <p>{children}</p>`,
    use: `import { Component } from 'react'
      import { Shell } from LIB
      class Net extends Component { state = {}; static getDerivedStateFromError = (error) => ({ error }); render() { return this.state.error?.message ?? this.props.children } }
      export const Use = () => <Net><Shell><globalThis.Broken /></Shell></Net>`,
  },
}

export const reactEntry = (imports, names) => `${imports}
  import { createRoot } from 'react-dom/client'
  import { flushSync } from 'react-dom'
  globalThis.Broken = () => { throw Error('of the app') }
  const root = createRoot(document.getElementById('root'), { onCaughtError() {} })
  flushSync(() => root.render(<>${names.map((name) => `<div><${name} /></div>`).join('')}</>))
  globalThis.app = true`
