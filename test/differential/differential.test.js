// Each random graph must do just what it does without the plugin: once exposed, and once forked unchanged.
import { describeDifferential } from './suite.js'

describeDifferential({ alone: 2, together: 12 })
