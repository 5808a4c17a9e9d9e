/** All that needs a parser. It is imported on first use, so that the other bundlers' entry points do not load it. */
export { createPlan, emptyPlan } from './emit/plan.js'
export { rolldownGraph } from './graph/rolldown-graph.js'
export { rollupGraph } from './graph/rollup-graph.js'
export { transformCommonjs, transformModule } from './transform/transform.js'
export { devGraph } from '../vite/dev-graph.js'
