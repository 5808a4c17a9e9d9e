// The differential test with many more graphs. `GRAPH_SEED` chooses others.
import { describeDifferential } from './suite.js'

describeDifferential({ alone: 12, together: 80 })
