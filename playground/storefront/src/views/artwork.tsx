import type { ReactNode } from 'react'
import type { Product, Shape } from '@/catalog'

const handle = { fill: 'none', stroke: 'currentColor', strokeWidth: 5, strokeLinecap: 'round' } as const
const band = { fill: '#fff', opacity: 0.4 }
const shade = { fill: '#000', opacity: 0.16 }

const DRAWINGS: Record<Shape, ReactNode> = {
  mug: (
    <>
      <path {...handle} d="M66 38c19-3 19 25 0 23" />
      <path d="M28 27h40v37q0 10-10 10H38q-10 0-10-10z" />
      <path {...band} d="M28 27h40v15q-5 5-10 0t-10 1-10-1-10 0z" />
      <path {...shade} d="M60 27h8v37q0 10-10 10h-6q8-2 8-10z" />
    </>
  ),
  vase: (
    <>
      <path fill="none" stroke="#6d8f5b" strokeWidth="1.5" d="M50 26q0-12 9-19" />
      <path fill="#6d8f5b" d="M53 14q7-10 14-7-4 9-14 7M51 19q-10-1-11-9 10 0 11 9" />
      <path d="M43 24h14q-4 11 3 18c13 13 9 24 0 32H40c-9-8-13-19 0-32q7-7 3-18" />
      <path {...band} d="M33 52h34l1 4H32zM32 59h36l-.5 2h-35z" />
      <path {...shade} d="M60 42c13 13 9 24 0 32h-7q14-14 7-32" />
    </>
  ),
  teapot: (
    <>
      <path {...handle} d="M70 42c20-6 19 22 0 21" />
      <path d="M31 65C17 62 20 48 11 39l7-2c7 6 6 13 14 13z" />
      <circle cx="50" cy="25" r="4" />
      <path d="M39 74C17 60 27 29 50 29s33 31 11 45z" />
      <path {...band} d="M34 36q16-14 32 0z" />
      <path {...shade} d="M66 36c11 10 11 28-5 38h-8q21-14 13-38" />
    </>
  ),
  bowl: (
    <>
      <path stroke="#8a6547" strokeWidth="2" strokeLinecap="round" d="m50 44 29-27M56 44l29-22" />
      <path d="M18 41h64q-2 22-20 29v4H38v-4q-18-7-20-29" />
      <path {...band} d="M19 46h62l-1.5 5h-59z" />
      <path {...shade} d="M73 41h9q-2 22-20 29v4h-8v-4q17-8 19-29" />
    </>
  ),
  jug: (
    <>
      <path {...handle} d="M60 26c22-3 21 24 6 29" />
      <path d="M29 16h33q-4 13 2 24c8 15 6 26 0 34H36c-6-8-8-19 0-34q6-12-7-24" />
      <path {...band} d="M31 60h38q-1 8-5 14H36q-4-6-5-14" />
      <path {...shade} d="M56 16h6q-4 13 2 24c8 15 6 26 0 34h-8c12-20-4-34 0-58" />
    </>
  ),
  planter: (
    <>
      <path fill="#6d9a5f" d="M50 45Q38 24 50 7q12 17 0 38" />
      <path fill="#4f7d4c" d="M48 46Q27 40 25 19q20 6 23 27M52 46q21-6 23-27-20 6-23 27" />
      <path d="M29 43h42v8h-2l-4 23H35l-4-23h-2z" />
      <path {...band} d="M29 43h42v8H29z" />
      <path {...shade} d="M61 51h8l-4 23h-7z" />
    </>
  ),
}

export default function Artwork({ product }: { product: Product }) {
  return (
    <svg viewBox="0 0 100 82" color={product.color} fill="currentColor" aria-hidden="true">
      <ellipse {...shade} cx="50" cy="74.5" rx="27" ry="2.5" />
      {DRAWINGS[product.id]}
    </svg>
  )
}
