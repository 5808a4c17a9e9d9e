import type { OpenTenant } from '../open-tenant.js'
import { Splitter } from '../parts/splitter.js'
import { useSession } from '../session.js'
import { FilePane } from './file-pane.js'
import { ProblemList } from './problem-list.js'
import { Sidebar } from './sidebar.js'
import { Warnings } from './warnings.js'

export function EditView({ workspace, models, page, hidden }: OpenTenant & { hidden: boolean }) {
  const { layout } = useSession().host
  return (
    <div class={`edit-view ${layout}`} hidden={hidden}>
      <Sidebar workspace={workspace} />
      <Splitter name="sidebar" label="Width of the module list" edge="left" range={[10, 17, 35]} />
      <section class="code-column" aria-label="Code">
        <Warnings workspace={workspace} />
        <FilePane workspace={workspace} models={models} />
        <ProblemList workspace={workspace} models={models} />
      </section>
      {layout === 'beside' && (
        <Splitter name="preview" label="Width of the preview" edge="right" range={[20, 40, 60]} />
      )}
      <page.View workspace={workspace} />
    </div>
  )
}
