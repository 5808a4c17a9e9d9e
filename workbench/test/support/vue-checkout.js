/** A Vue app with auto-imports and Sass, which only its own toolchain can compile. */
import { buildRelease, createCheckout } from '../../../test/project/support.js'

export const CARD = 'src/views/Card.vue'

export const card = `<script setup lang="ts">
const count = ref<number>(1)
</script>
<template><p class="card" @click="count++">Card {{ count }}</p></template>
<style scoped lang="scss">
$ink: rgb(0, 0, 255);
.card { color: $ink }
</style>
`

/** Its plugin `probe` lets a test see the toolchain's process, and make it hang or grow. */
const config = `
import vue from '@vitejs/plugin-vue'
import AutoImport from 'unplugin-auto-import/vite'
import overrides from 'unplugin-overrides/vite'
const probe = {
  name: 'probe',
  async transform(code) {
    if (code.includes('PROBE_HANG')) await new Promise((resolve) => setTimeout(resolve, 1e9))
    for (const held = []; code.includes('PROBE_GROW'); await new Promise((go) => setTimeout(go, 20))) held.push(Buffer.alloc(2 ** 26, 1))
    if (code.includes('PROBE_')) return code.replace('PROBE_PID', 'pid-' + process.pid).replace('PROBE_ENV', 'env-' + process.env.SHOP_SECRET)
  },
}
export default {
  base: './',
  build: { modulePreload: false, rollupOptions: { input: 'src/main.js', output: { entryFileNames: 'main.js', assetFileNames: '[name][extname]' } } },
  plugins: [vue(), AutoImport({ imports: ['vue'], dts: 'auto-imports.d.ts' }), probe, overrides({ expose: 'src/views/**', shared: ['vue'], sources: true, ignoreCopies: true })],
}`

export async function buildVueApp() {
  const root = createCheckout({
    '.env': 'SHOP_SECRET=hunter2\n',
    'tsconfig.json':
      '{ "compilerOptions": { "strict": true, "module": "esnext", "moduleResolution": "bundler" } }',
    'vite.config.js': config,
    'src/main.js': `import { allowPreview, overrides } from 'unplugin-overrides/runtime'
import { createApp, h } from 'vue'
import Card from './views/Card.vue'
import { label } from './views/label.ts'
allowPreview(document.body.dataset.workbench).then(() => {
  const app = createApp({ render: () => [h(Card), label()] })
  app.config.errorHandler = overrides.report
  const root = app.mount('#root')
  overrides.on('change', () => root.$forceUpdate())
})`,
    'src/views/label.ts': "export const label = () => unref('Stock')\n",
    [CARD]: card,
  })
  return { root, manifest: await buildRelease(root, 'vite') }
}
