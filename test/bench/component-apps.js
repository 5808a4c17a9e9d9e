// Apps that render 1,000 exposed components. Each gives `openApp(container, name)`, which returns `render` and `close`.
const REACT = {
  'src/views/cards.js': `import { createElement as h, useState } from 'react'
    export function Card({ name, price }) {
      const [count, setCount] = useState(0)
      return h('article', { className: 'card' },
        h('h3', null, name), h('p', { className: 'price' }, price.toFixed(2)), h('small', null, count, ' in the cart'),
        h('button', { type: 'button', onClick: () => setCount(count + 1) }, 'Add'))
    }
    export const Label = ({ name, price }) => h('b', null, name + price)`,
  'src/index.js': `import { createElement as h } from 'react'
    import { flushSync } from 'react-dom'
    import { createRoot } from 'react-dom/client'
    import { Card, Label } from './views/cards.js'

    const views = { Card, Label }

    globalThis.openApp = (container, name) => {
      const root = createRoot(container)
      const list = (price) => Array.from({ length: 1000 }, (_, key) => h(views[name], { key, name: 'Mug ' + key, price }))
      return { render: (price) => flushSync(() => root.render(list(price))), close: () => root.unmount() }
    }`,
}

const VUE = {
  'src/views/cards.js': `import { defineComponent, h, ref } from 'vue'
    export const Card = defineComponent({
      props: ['name', 'price'],
      setup(props) {
        const count = ref(0)
        return () => h('article', { class: 'card' }, [
          h('h3', props.name), h('p', { class: 'price' }, props.price.toFixed(2)), h('small', count.value + ' in the cart'),
          h('button', { type: 'button', onClick: () => count.value++ }, 'Add')])
      },
    })
    export const Label = defineComponent({ props: ['name', 'price'], setup: (props) => () => h('b', props.name + props.price) })`,
  'src/index.js': `import { h, render } from 'vue'
    import { Card, Label } from './views/cards.js'
    const views = { Card, Label }
    globalThis.openApp = (container, name) => {
      const list = (price) => Array.from({ length: 1000 }, (_, key) => h(views[name], { key, name: 'Mug ' + key, price }))
      return { render: (price) => render(h('div', list(price)), container), close: () => render(null, container) }
    }`,
}

export const COMPONENT_APPS = { react: REACT, vue: VUE }
