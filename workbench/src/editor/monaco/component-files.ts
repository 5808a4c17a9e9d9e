/** Colours for Vue and Svelte files. Monaco's HTML would read `<script lang="ts">` as JavaScript, and `{…}` as text. */
import { languages } from 'monaco-editor/editor'

type Rules = languages.IMonarchLanguageRule[]

const BRACKETS = ['{}', '[]', '()'].map(([open, close]) => ({ open: open!, close: close! }))

const ATTRIBUTES: Rules = [
  [/"[^"]*"|'[^']*'/, 'attribute.value'],
  [/["']/, 'attribute.value', '@value.$0'],
  [/[^\s"'=<>/{]+/, 'attribute.name'],
]

/** A `<script>` or `<style>` element, whose text is in another language. */
const block = (name: string, language: string): Record<string, Rules> => ({
  [name]: [
    [/\/>/, 'delimiter', '@pop'],
    [/>/, { token: 'delimiter', switchTo: `@${name}Text`, nextEmbedded: language }],
    ...ATTRIBUTES,
  ],
  [`${name}Text`]: [[new RegExp(`</${name}`), { token: '@rematch', next: '@pop', nextEmbedded: '@pop' }]],
})

function register(id: string, [opens, closes]: [RegExp, RegExp]): void {
  languages.register({ id })
  languages.setLanguageConfiguration(id, {
    comments: { blockComment: ['<!--', '-->'] },
    brackets: BRACKETS.map(({ open, close }) => [open, close]),
    autoClosingPairs: [...BRACKETS, { open: '"', close: '"' }],
  })
  const expression: languages.IMonarchLanguageRule = [opens, 'keyword', '@expression']
  languages.setMonarchTokensProvider(id, {
    tokenizer: {
      root: [
        [/<!--/, 'comment', '@comment'],
        [/(<)(script|style)(?![\w-])/, ['delimiter', { token: 'tag', next: '@$2' }]],
        [/(<\/?)([A-Z][\w.]*)/, ['delimiter', { token: 'type', next: '@tag' }]],
        [/(<\/?)([a-z][\w:-]*)/, ['delimiter', { token: 'tag', next: '@tag' }]],
        expression,
      ],
      comment: [
        [/-->/, 'comment', '@pop'],
        [/./, 'comment'],
      ],
      tag: [[/\/?>/, 'delimiter', '@pop'], expression, ...ATTRIBUTES],
      value: [
        [
          /./,
          { cases: { '$0==$S2': { token: 'attribute.value', next: '@pop' }, '@default': 'attribute.value' } },
        ],
      ],
      expression: [[closes, 'keyword', '@pop'], { include: '@code' }],
      braces: [[/\}/, 'delimiter', '@pop'], { include: '@code' }],
      code: [
        [/\{/, 'delimiter', '@braces'],
        [/"[^"]*"|'[^']*'|`[^`]*`/, 'string'],
        [/\d+(?:\.\d+)?/, 'number'],
        [/[\w$]+/, 'attribute.name'],
      ],
      ...block('script', 'typescript'),
      // SCSS is a superset of CSS, so its colours suit every `lang`.
      ...block('style', 'scss'),
    },
  })
}

export function colorComponentFiles(): void {
  register('vue', [/\{\{/, /\}\}/])
  register('svelte', [/\{(?:[#:/@]\w+)?/, /\}/])
}
