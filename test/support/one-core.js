// Test files already run on every core. Told of more, webpack's minimizer starts a worker for each tiny build.
import os from 'node:os'

os.availableParallelism = () => 1
