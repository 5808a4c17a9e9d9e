const CIRCLE = 'M8 1.75a6.25 6.25 0 1 0 0 12.5 6.25 6.25 0 0 0 0-12.5'

const PATHS = {
  chevron: 'm6 4 4 4-4 4',
  close: 'm4 4 8 8m0-8-8 8',
  code: 'm5.5 4.5-3.5 3.5 3.5 3.5m5-7 3.5 3.5-3.5 3.5',
  compare: 'M2.5 2.5h11v11h-11zM8 2.5v11M4.5 8h1.5M10 8h1.5',
  desktop: 'M1.75 3h12.5v8H1.75zM8 11v2.5M5 13.5h6',
  down: 'm4 6 4 4 4-4',
  error: `${CIRCLE}M6 6l4 4m0-4-4 4`,
  external: 'M9.5 2.5h4v4m0-4-6 6M6.5 3.5h-4v10h10v-4',
  file: 'M3.5 2h6l3 3v9h-9zM9 2v3.5h3.5',
  filter: 'M2.5 4h11M4.5 8h7M6.5 12h3',
  fork: 'M4.5 5.5v5M4.5 2.5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3m0 8a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3m7-8a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3m0 3c0 3.5-7 1.5-7 5',
  good: `${CIRCLE}M5.25 8.25l2 2 3.5-4`,
  history: `${CIRCLE}M8 4.75V8l2.25 1.5`,
  image: 'M2.5 2.5h11v11h-11zM2.5 11l3.5-3.5 3 3 1.5-1.5 3 3M10.5 5.5v.1',
  link: 'M6.5 9.5l3-3M7.5 4.5l1-1a2.83 2.83 0 0 1 4 4l-1 1m-3 3-1 1a2.83 2.83 0 0 1-4-4l1-1',
  lock: 'M3.5 7.5h9v6h-9zM5.5 7.5V5a2.5 2.5 0 0 1 5 0v2.5',
  page: 'M2 3h12v10H2zM2 6h12',
  phone: 'M4.5 1.75h7v12.5h-7zM7 12h2',
  pick: 'M13.5 6.5v-4h-11v11h4M7.5 7.5l2.2 6.5 1.3-3 3-1.3z',
  plus: 'M8 3v10M3 8h10',
  pulse: 'M1.5 8.5h3l2-5 3 9 2-4h3',
  reload: 'M13.25 8.5A5.25 5.25 0 1 1 12 4.6M12.5 1.75v3.25H9.25',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9m3.3 7.8 3.2 3.2',
  style: 'M6.5 2.5l-1.5 11m6-11-1.5 11M3 6h10.5M2.5 10H13',
  trash: 'M2.5 4.5h11M6 4.5v-2h4v2M4 4.5l.5 9h7l.5-9',
  upload: 'M8 10.5v-8m-3 3 3-3 3 3M2.5 10.5v3h11v-3',
  user: 'M8 2.5a2.75 2.75 0 1 0 0 5.5 2.75 2.75 0 0 0 0-5.5M2.75 13.75c.8-4.5 9.7-4.5 10.5 0',
  warning: 'M8 2.25l6.25 11H1.75zM8 6.5v3m0 1.8v.1',
  wrap: 'M5 2.5H2.5v11H5m6-11h2.5v11H11M6.25 6.25h3.5v3.5h-3.5z',
}

export type IconName = keyof typeof PATHS

export const Icon = ({ name }: { name: IconName }) => (
  <svg class={`icon icon-${name}`} viewBox="0 0 16 16" aria-hidden="true">
    <path d={PATHS[name]} />
  </svg>
)
