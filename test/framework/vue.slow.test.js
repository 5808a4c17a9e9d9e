import vuePlugin from '@vitejs/plugin-vue'
import { beforeAll, describe, expect, it } from 'vitest'
import { VueLoaderPlugin } from 'vue-loader'
import { rspack } from '../support/bundlers.js'
import { copyFixture } from '../support/project.js'
import { vite } from '../support/rollup-likes.js'
import { useChromium } from '../support/site.js'
import { compileVue, forkOf, openApp } from './support.js'

const chromium = useChromium()

const label = (template, script = '') => ({
  'src/views/label.vue': `<script setup>
    const props = defineProps({ text: { default: 'label' } })
    const emit = defineEmits(['pick'])
    defineExpose({ kind: 'fork' })
    ${script}
    </script><template>${template}</template>`,
})
const NEW_LABEL = label(`<b @click="emit('pick')">new {{ text }}<slot /></b>`)

describe.each([
  { bundler: rspack, live: true },
  { bundler: vite, live: true },
  { bundler: vite, live: 'preview' },
])('Vue on $bundler.name, with `live: $live`', ({ bundler, live }) => {
  let build
  beforeAll(async () => {
    build = await bundler.build(copyFixture('vue'), {
      options: { expose: 'src/views/**', framework: 'vue', live },
      plugins: [vuePlugin()],
      vite: { build: { cssCodeSplit: false } },
      config: {
        plugins: [new VueLoaderPlugin()],
        module: {
          rules: [
            { test: /\.vue$/, loader: 'vue-loader' },
            { test: /\.css$/, type: 'javascript/auto', use: ['style-loader', 'css-loader'] },
          ],
        },
      },
    })
  })
  const open = (early) => openApp(chromium, build, early, { transform: compileVue })
  const failure = (text) => ({ id: build.id('src/views/label.vue'), message: expect.stringContaining(text) })

  it('behaves as without the option while there is no override', async () => {
    const page = await open()
    await page.shows('given', 'given!')
    await page.shows('lazy', 'page')
    await page.click('#given b.big')
    const seen = await page.evaluate(() => [
      app.label.value.kind,
      app.state.picks,
      app.bombParent,
      app.isMixedIn,
    ])
    expect(seen).toEqual(['stock', 1, 'ShopPanel', true])
    expect(build.warnings).toEqual([])
  })

  it('shows a late override wherever the component is held, and keeps the state around it', async () => {
    const page = await open()
    await page.shows('lazy', 'page')
    await page.click('#panel button')
    await page.apply({
      ...NEW_LABEL,
      'src/views/page.vue': '<script setup>const n = 2</script><template><p>page {{ n }}</p></template>',
      'src/views/root.vue':
        '<script setup>const n = 2</script><template><p id="title">root {{ n }}</p></template>',
    })
    const expected = {
      given: 'new given!',
      route: 'new route',
      list: 'new anew b',
      kept: 'new kept',
      lazy: 'page 2',
      title: 'root 2',
    }
    for (const [id, text] of Object.entries(expected)) await page.shows(id, text)
    await page.shows('panel', 'total 1 new inner')

    await page.click('#given b.big')
    await page.evaluate(() => Object.assign(app.state, { text: 'changed', isKeptShown: false }))
    await page.shows('given', 'new changed!')
    await page.evaluate(() => (app.state.isKeptShown = true))
    await page.shows('kept', 'new kept')
    expect(await page.evaluate(() => [app.label.value.kind, app.state.picks])).toEqual(['fork', 1])

    await page.evaluate(() => app.overrides.restore())
    await page.shows('given', 'changed!')
    await page.shows('panel', 'total 1 inner')
    expect(await page.errors()).toEqual([])
  })

  const PANEL = 'src/views/panel.vue'
  const COUNTER = 'src/views/counter.vue'
  const fork = (...edit) => forkOf(build, ...edit)

  it.each(['late', 'early'])(
    "keeps a component's state while its script is the same, from %s on",
    async (when) => {
      const edit = (word) => ({
        ...fork(PANEL, ['>total', `><i>${word}</i>`]),
        ...fork(COUNTER, ['{{ count }} mugs', `<b v-if="count">{{ count }}/{{ twice }}</b> ${word}`]),
      })
      const page = await open(when === 'early' && edit('first'))
      await page.click('#panel button')
      await page.click('#counter button')
      for (const word of ['second', 'third']) {
        await page.apply(edit(word))
        await page.shows('panel', `${word} 1 inner`)
        await page.shows('counter', `1/2 ${word}`)
      }
      await page.click('#counter button')
      await page.shows('counter', '2/4 third')
      expect(
        await page.evaluate(() => [
          app.counter.value.button.isConnected,
          log.filter((line) => line === 'set up'),
        ]),
      ).toEqual([true, ['set up']])

      await page.apply(fork(COUNTER, ['{{ count }}', '{{ count.fault.such }}']))
      await expect.poll(page.errors).toMatchObject([{ id: build.id(COUNTER) }])
      await page.shows('counter', '2 mugs')
      await page.shows('panel', 'total 1 inner')
      await page.apply(fork(COUNTER, ['ref(0)', 'ref(7)']))
      await page.shows('counter', '7 mugs')
      expect(await page.evaluate(() => app.caught)).toEqual([])
    },
  )

  it('keeps the elements too when only the style changes, and starts afresh when an import does', async () => {
    const page = await open()
    await page.click('#counter button')
    const button = await page.$('#counter button')
    await page.apply(fork(COUNTER, ['</template>', '</template><style>b { order: 1 }</style>']))
    await page.errors()
    await button.click()
    await page.shows('counter', '2 mugs')
    await page.apply({ ...fork(COUNTER, ['mugs', 'jugs']), 'src/views/step.js': 'export const step = 5' })
    await page.shows('counter', '0 jugs')
  })

  it("ends the original's watchers and calls its unmount hooks, once", async () => {
    const page = await open()
    await page.apply(NEW_LABEL)
    await page.shows('route', 'new route')
    await page.evaluate(() => app.ticks.value++)
    await page.errors()
    expect((await page.evaluate(() => log)).filter((line) => line !== 'set up').sort()).toEqual(
      ['a', 'b', 'given', 'inner', 'kept', 'label', 'route'].map((text) => `unmounted ${text}`),
    )
  })

  it('wraps the original in an early override, which hydrates as the server rendered', async () => {
    const page = await open(label('<i>[<Stock :text="text" />]</i>', "import Stock from './label.vue'"))
    await page.shows('route', '[route]')
    await page.shows('hydrated', '[label]')
    await page.evaluate(() => app.overrides.restore())
    await page.shows('route', 'route')
    expect(await page.errors()).toEqual([])
  })

  it('has what ordinary edits need, with no `shared`', async () => {
    const page = await open()
    await page.apply(
      label(
        `<p :class="{ a: n }" :style="{ top: 0 }" v-show="n" @keyup.enter.stop="n++"><i v-for="k in n" :key="k"><template v-if="k">{{ twice }}</template></i><input v-model="n"></p>`,
        "import { computed, onMounted, ref } from 'vue'; const n = ref(1); const twice = computed(() => n.value * 2); onMounted(() => n.value++)",
      ),
    )
    await page.shows('route', '44')
  })

  describe.each(['early', 'late'])('an %s override', (when) => {
    it.each([
      ['as it renders', label('<b>{{ props.user.fault }}</b>')],
      ['in `setup`', label('<b>x</b>', "throw Error('fault')")],
      [
        'in a hook',
        label('<b>x</b>', "import { onMounted } from 'vue'; onMounted(() => { throw Error('fault') })"),
      ],
    ])('that throws %s gives way to the original, with one error', async (_, files) => {
      const page = await open(when === 'early' && files)
      if (when === 'late') await page.apply(files)
      await expect.poll(page.errors).toEqual([failure('fault')])
      await page.shows('given', 'given!')
      await page.shows('list', 'ab')
      expect(await page.evaluate(() => app.caught)).toEqual([])
    })
  })

  it("reports a handler's error, and leaves others' errors to the app", async () => {
    const page = await open()
    await page.apply({
      ...label('<b @click="props.fault()">new</b>'),
      'src/views/panel.vue':
        '<script setup>const n = 2</script><template><div>panel {{ n }}<slot /></div></template>',
    })
    await page.shows('panel', 'panel 2')
    await page.click('#route b')
    await page.evaluate(() => (app.state.isLit = true))
    expect(await page.errors()).toEqual([failure('fault')])
    expect(await page.evaluate(() => app.caught)).toEqual([expect.stringContaining('fault'), 'bomb'])
    await page.shows('route', 'new')
    await page.shows('panel', 'panel 2')
  })
})
