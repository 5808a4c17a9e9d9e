// A Nuxt app that leans on auto-imports. `Stars` is only on the second page, and nothing uses `Seal`.
export const files = {
  'nuxt.config.js': `import overrides from 'unplugin-overrides/vite'
export default defineNuxtConfig({
  compatibilityDate: '2025-07-15',
  telemetry: false,
  app: { head: { script: [{ src: '/tenant.js' }] } },
  vite: { plugins: [overrides({ expose: 'components/**', shared: '#app/composables/cookie', framework: 'vue', lazyTable: true, sources: true })] },
})`,
  'public/dot.svg': '<svg xmlns="http://www.w3.org/2000/svg" width="3" height="3"/>',
  'app/app.vue': '<template><NuxtPage /></template>',
  'app/pages/index.vue': '<template><main><Card /><Parent /></main></template>',
  'app/pages/reviews.vue': '<template><main><Stars /></main></template>',
  'app/composables/useCart.js': `export const useCart = () => useState('cart', () => 0)`,
  'app/utils/shout.js': 'export const shout = (text) => text.toUpperCase()',
  'app/components/Badge.vue': '<template><b>badge</b></template>',
  'app/components/Seal.vue': '<template><u>seal</u></template><style scoped>u { margin-left: 4px }</style>',
  'app/components/Stars.vue': '<template><i>stars</i></template>',
  'app/components/Card.vue': `<script setup>
const cart = useCart()
const id = useId()
const add = (event) => (cart.value += event.target.id === id ? 1 : -1)
</script>
<template>
  <div id="card" class="card"><p>stock card</p><button :id="id" @click="add">{{ cart }}</button><img src="/dot.svg" /></div>
</template>
<style scoped>.card { color: rgb(0, 0, 255) }</style>`,
  'app/components/Parent.vue': `<script setup>
const cart = useCart()
</script>
<template>
  <div id="parent">stock parent {{ cart }} <Badge /><NuxtLink to="/reviews" no-prefetch>reviews</NuxtLink></div>
</template>`,
}
