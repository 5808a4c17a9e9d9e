import { useState } from 'preact/hooks'
import { ConflictList } from './conflict-list.js'
import { FleetSwitchBanner } from './fleet-switch.js'
import { JobList } from './job-list.js'
import { ReleaseAdmin } from './release-admin.js'
import { ReleaseReport } from './release-report.js'
import { Rollback } from './rollback.js'
import { TenantAdmin } from './tenant-admin.js'
import { TokenAdmin } from './token-admin.js'

const SECTIONS = {
  'Release report': ReleaseReport,
  Conflicts: ConflictList,
  Rollback,
  Jobs: JobList,
  Tenants: TenantAdmin,
  Tokens: TokenAdmin,
  Releases: ReleaseAdmin,
}
type Name = keyof typeof SECTIONS

export function FleetView() {
  const [name, setName] = useState<Name>('Release report')
  const Section = SECTIONS[name]
  return (
    <div class="fleet-view">
      <nav aria-label="Fleet">
        {(Object.keys(SECTIONS) as Name[]).map((other) => (
          <button
            key={other}
            type="button"
            class="row"
            aria-current={other === name && 'page'}
            onClick={() => setName(other)}
          >
            {other}
          </button>
        ))}
      </nav>
      <div class="scroll">
        <FleetSwitchBanner />
        <section class="sheet">
          <Section />
        </section>
      </div>
    </div>
  )
}
