import { editor } from 'monaco-editor/editor'
import { isDark } from '../ui/theme.js'

const TOKENS = {
  comment: ['6b7385', '8089a0'],
  keyword: ['7c3aad', 'c79bf2'],
  string: ['1a7245', '8fd3a5'],
  number: ['a8500a', 'f0b072'],
  regexp: ['a8500a', 'f0b072'],
  type: ['0f6b8f', '72c5e8'],
  tag: ['7c3aad', 'c79bf2'],
  jsxText: ['171b26', 'dfe3ee'],
  jsxAttribute: ['2b45c4', '9db1ff'],
  'attribute.name': ['2b45c4', '9db1ff'],
  'attribute.value': ['1a7245', '8fd3a5'],
  'attribute.value.number': ['a8500a', 'f0b072'],
  'attribute.value.unit': ['a8500a', 'f0b072'],
  'string.key.json': ['2b45c4', '9db1ff'],
  'string.value.json': ['1a7245', '8fd3a5'],
}

// These match styles/base.css.
const COLORS = {
  'editor.background': ['#ffffff', '#161a24'],
  'editor.foreground': ['#171b26', '#dfe3ee'],
  'editor.lineHighlightBackground': ['#f6f7fa', '#1c212e'],
  'editorLineNumber.foreground': ['#8b92a5', '#687089'],
  'editorLineNumber.activeForeground': ['#171b26', '#dfe3ee'],
  'editorIndentGuide.background1': ['#eceef3', '#262c3b'],
  'editorWidget.background': ['#ffffff', '#1d2230'],
  'editorWidget.border': ['#dfe2ea', '#333a4d'],
  'editorCodeLens.foreground': ['#3a4fd7', '#9db1ff'],
  'diffEditor.insertedLineBackground': ['#1fa35c14', '#3ecf8114'],
  'diffEditor.insertedTextBackground': ['#1fa35c2b', '#3ecf812b'],
  'diffEditor.removedLineBackground': ['#e0352b12', '#ff6b6014'],
  'diffEditor.removedTextBackground': ['#e0352b29', '#ff6b602e'],
  'diffEditor.unchangedRegionBackground': ['#f3f4f7', '#10131b'],
}

export function followTheme(): void {
  ;(['vs', 'vs-dark'] as const).forEach((base, index) =>
    editor.defineTheme(`overrides-${base}`, {
      base,
      inherit: true,
      rules: Object.entries(TOKENS).map(([token, shades]) => ({ token, foreground: shades[index] })),
      colors: Object.fromEntries(Object.entries(COLORS).map(([name, shades]) => [name, shades[index]!])),
    }),
  )
  isDark.subscribe((dark) => editor.setTheme(dark ? 'overrides-vs-dark' : 'overrides-vs'))
}
