// Ways in which a Vue app can tell that a component was wrapped. Each has an exposed `lib`, and a `use` that exports `Use`.
export const VUE_PATTERNS = {
  family: {
    lib: `import { h } from 'vue'
      export const Item = { name: 'Item', inject: ['word'], render() { return h('b', [this.$parent.$options.name, this.$options.name, this.word].join()) } }
      export const List = { name: 'List', provide: { word: 'given' }, render() { return this.$slots.default().filter(({ type }) => type.name === 'Item') } }`,
    use: `import { h } from 'vue'
      import { Item, List } from LIB
      export const Use = { render: () => h(List, () => [h(Item), h('i')]) }`,
  },
  compared: {
    lib: `import { defineComponent, getCurrentInstance, h } from 'vue'
      export const Pane = defineComponent({ setup() { const isOwn = getCurrentInstance().type === Pane; return () => h('li', String(isOwn)) } })
      export const Tabs = defineComponent({ setup: (_, { slots }) => () => h('ul', slots.default().filter(({ type }) => type === Pane)) })`,
    use: `import { h } from 'vue'
      import { Pane, Tabs } from LIB
      export const Use = { render: () => h(Tabs, () => [h(Pane), h('i')]) }`,
  },
  attributes: {
    lib: `import { h } from 'vue'
      export default { props: ['size'], setup(props, { attrs, expose }) { expose({ kind: 'field' }); return () => h('button', Object.keys(attrs).join() + props.size) } }`,
    use: `import { h, ref, withDirectives } from 'vue'
      import Field from LIB
      const mark = { mounted: (element) => (element.dataset.marks = (element.dataset.marks ?? '') + 'x') }
      export const Use = { setup() {
        const field = ref()
        const onClick = () => events.push([field.value.kind, field.value.$el.tagName, field.value.$props.size])
        return () => withDirectives(h(Field, { ref: field, size: 2, title: 'given', onClick }), [[mark]])
      } }`,
  },
  listener: {
    lib: `import { h } from 'vue'
      export default { emits: ['buy'], render() { return h('button', { onClick: () => this.$emit('buy') }, 'buy') } }`,
    use: `import { h } from 'vue'
      import Buy from LIB
      export const Use = { data: () => ({ price: 10 }), render() {
        const { price } = this
        return h('p', [price, h(Buy, { onBuy: () => { events.push(price); this.price += 10 } })])
      } }`,
  },
  derived: {
    lib: `import { h } from 'vue'
      export default { setup: () => ({ n: 1 }), methods: { label: () => 'base' }, render() { return h('p', this.label() + this.n) } }`,
    use: `import { h } from 'vue'
      import Base from LIB
      const Child = { extends: Base, setup: (props, context) => ({ ...Base.setup(props, context) }), methods: { label: () => 'child' } }
      const Spread = { ...Base, methods: { label: () => 'spread' } }
      export const Use = { render: () => [h(Base), h(Child), h(Spread)] }`,
  },
  hooks: {
    lib: `import { h, onMounted } from 'vue'
      export default { setup() { onMounted(() => hooks.push('inner')) }, mounted: () => hooks.push('option'), render: () => h('p') }`,
    use: `import { h } from 'vue'
      import Inner from LIB
      const Frame = (_, { slots }) => h('div', slots.default())
      export const Use = { render: () => h(Frame, () => h(Inner, { onVnodeMounted: () => hooks.push('vnode') })) }`,
  },
  awaited: {
    lib: `import { h } from 'vue'
      export default { async setup() { const word = await 'ready'; return () => h('p', word) } }`,
    use: `import { Suspense, h } from 'vue'
      import Slow from LIB
      export const Use = { render: () => h(Suspense, null, { default: () => h(Slow), fallback: () => h('p', 'waiting') }) }`,
  },
  kept: {
    lib: `import { h } from 'vue'
      export default { name: 'Kept', data: () => ({ count: 0 }), render() { return h('button', { onClick: () => this.count++ }, this.count) } }`,
    use: `import { KeepAlive, h } from 'vue'
      import Kept from LIB
      export const Use = { data: () => ({ isOn: true }), render() {
        const blink = async () => { this.isOn = false; await this.$nextTick(); this.isOn = true }
        return h('p', { onClick: blink }, h(KeepAlive, { include: 'Kept' }, () => (this.isOn ? h(Kept) : null)))
      } }`,
  },
}

export const vueEntry = (imports, names) => `${imports}
  import { createApp, h } from 'vue'
  createApp({ render: () => [${names}].map((type) => h('div', h(type))) }).mount('#root')
  globalThis.app = true`
