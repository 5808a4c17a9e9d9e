import type { Me, Role } from './api-types.js'

export const ROLES = ['viewer', 'editor', 'publisher'] as const satisfies Role[]

const RANKS: Record<Me['role'], number> = { viewer: 0, editor: 1, publisher: 2, tenant: 2, admin: 3 }

export const roleOf = ({ role, tenant }: { role: Role | null; tenant: string | null }): Me['role'] =>
  role ?? (tenant === null ? 'admin' : 'tenant')

export const may = (role: Me['role'], needed: Role | 'admin'): boolean => RANKS[role] >= RANKS[needed]
