// An admin app as teams write them: TypeScript, JSX, Tailwind and plain CSS, a router with lazy pages, zod and an icon set.
import { writeApp } from './write-app.js'

const upTo = (count) => [...Array(count).keys()]
const lines = (list, line) => list.map(line).join('\n')
const pick = (names, n) => names.split(' ').at(n % names.split(' ').length)

const PAGES = upTo(30)
const VIEWS_ON_A_PAGE = 4
const FIELDS_IN_A_VIEW = 12
const CONTROLS = upTo(20)

const ICONS =
  'Bell Calendar Check ChevronDown CircleAlert Clock Copy CreditCard Download Eye File Flag Folder Globe Heart ' +
  'Inbox Key Leaf Lock Mail MapPin Package Pencil Phone Plus Search Send Settings Star Tag Truck User Wallet'
const COLOURS = 'slate red amber lime teal sky indigo violet rose'
const DATES = 'addDays addWeeks addMonths subDays subYears addBusinessDays setHours addQuarters subWeeks'
const TEXTS = 'startCase kebabCase capitalize snakeCase truncate camelCase upperFirst'

const control = (n) => `import type { ComponentProps } from 'react'
export function Control${n}({ className = '', ...props }: ComponentProps<'input'>) {
  return <input {...props} className={'rounded border px-${n % 6} focus:ring-${pick(COLOURS, n)}-500 ' + className} />
}`

function field(view, index) {
  const n = view * FIELDS_IN_A_VIEW + index
  const [icon, colour, date, text] = [ICONS, COLOURS, DATES, TEXTS].map((names) => pick(names, n))
  const Control = `Control${n % CONTROLS.length}`
  return `import { format, ${date} } from 'date-fns'
import { ${text} } from 'lodash-es'
import { ${icon} } from 'lucide-react'
import { useId, useMemo, useState, type ChangeEvent } from 'react'
import { ${Control} } from '../../controls'
import { useAccount } from '../../account'

interface Props {
  value: string
  error?: string
  onChange(value: string): void
}

export function Field${index}({ value, error, onChange }: Props) {
  const id = useId()
  const { since } = useAccount()
  const [earlier, setEarlier] = useState<string[]>([])
  const due = useMemo(() => format(${date}(since, ${n % 40}), 'PP'), [since])
  const change = ({ target }: ChangeEvent<HTMLInputElement>): void => {
    setEarlier((values) => [value, ...values].slice(0, ${2 + (n % 7)}))
    onChange(target.value)
  }
  return (
    <div className="grid gap-${n % 9} p-${n % 13} md:w-[${200 + (n % 300)}px] hover:bg-${colour}-${100 * (1 + (n % 9))}">
      <label htmlFor={id} className="flex items-center text-sm text-${colour}-700">
        <${icon} size={${12 + (n % 9)}} /> {${text}('field ${index} of form ${view}')}
      </label>
      <${Control} id={id} value={value} onChange={change} aria-invalid={!!error} />
      {error ? <p role="alert">{error}</p> : <small>Entry ${n} is due on {due}.</small>}
      {earlier.length > 0 && (
        <ul className="divide-y">
          {earlier.map((text, at) => (
            <li key={at} onClick={() => onChange(text)}>{text || 'Nothing'}</li>
          ))}
        </ul>
      )}
    </div>
  )
}`
}

function view(n) {
  const fields = upTo(FIELDS_IN_A_VIEW)
  const icon = pick(ICONS, n)
  return `import { ${icon} } from 'lucide-react'
import { useState } from 'react'
import { Link } from 'react-router'
import { z } from 'zod'
import { useAccount } from '../account'
${lines(fields, (index) => `import { Field${index} } from '../fields/view${n}/field${index}'`)}
import './view${n}.css'

const PAGE_SIZE = ${10 + n}
const schema = z.object({ ${fields.map((index) => `field${index}: z.string().max(PAGE_SIZE + ${index})`)} })
type Values = z.infer<typeof schema>

export default function View${n}() {
  const { name } = useAccount()
  const [values, setValues] = useState<Values>({ ${fields.map((index) => `field${index}: ''`)} })
  const issues = schema.safeParse(values).error?.issues ?? []
  const bind = (key: keyof Values) => ({
    value: values[key],
    error: issues.find(({ path }) => path[0] === key)?.message,
    onChange: (value: string) => setValues({ ...values, [key]: value }),
  })
  return (
    <form className="view${n} rounded-lg shadow">
      <h2><${icon} /> Form ${n} for {name}</h2>
      ${lines(fields, (index) => `<Field${index} {...bind('field${index}')} />`)}
      <Link to="/page${(n + 1) % PAGES.length}">Next</Link>
    </form>
  )
}`
}

/** 120 views on 30 pages. The first page loads with the app, and the others are lazy. */
export function adminApp(root) {
  const lazyPages = PAGES.slice(1)
  const files = {
    'tsconfig.json': '{ "compilerOptions": { "jsx": "react-jsx", "target": "es2022" } }',
    'src/app.css': "@import 'tailwindcss' source(none);\n@source './**/*.tsx';",
    'src/account.ts': `import { createContext, useContext } from 'react'
      const Account = createContext({ name: 'Ada', since: new Date(2024, 2, 1) })
      export const useAccount = () => useContext(Account)`,
    'src/controls/index.ts': lines(CONTROLS, (n) => `export { Control${n} } from './control${n}'`),
    'src/index.tsx': `import { createRoot } from 'react-dom/client'
      import { RouterProvider, createHashRouter } from 'react-router'
      import { Component } from './pages/page0'
      import './app.css'
      const router = createHashRouter([
        { path: '*', Component },
        ${lines(lazyPages, (page) => `{ path: '/page${page}', lazy: () => import('./pages/page${page}') },`)}
      ])
      createRoot(document.body.appendChild(document.createElement('main'))).render(<RouterProvider router={router} />)`,
  }
  for (const n of CONTROLS) files[`src/controls/control${n}.tsx`] = control(n)
  for (const page of PAGES) {
    const views = upTo(VIEWS_ON_A_PAGE).map((at) => page * VIEWS_ON_A_PAGE + at)
    files[`src/pages/page${page}.tsx`] = `${lines(views, (n) => `import View${n} from '../views/view${n}'`)}
      export const Component = () => <>${lines(views, (n) => `<View${n} />`)}</>`
    for (const n of views) {
      files[`src/views/view${n}.tsx`] = view(n)
      files[`src/views/view${n}.css`] = `.view${n} { margin: ${n % 24}px }\n.view${n} h2 { display: flex }`
      for (const index of upTo(FIELDS_IN_A_VIEW))
        files[`src/fields/view${n}/field${index}.tsx`] = field(n, index)
    }
  }
  return writeApp(root, files)
}
