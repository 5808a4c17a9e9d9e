import { useState } from 'preact/hooks'
import { WorkbenchError, createClient } from '../../client.js'
import type { Host } from '../host.js'
import { type Credentials, forgetCredentials, readCredentials } from '../state/credentials.js'
import { Button } from './parts/button.js'
import { Failed, Loading } from './parts/states.js'
import { useLoad } from './parts/use-load.js'
import { SessionContext, createSession } from './session.js'
import { Shell } from './shell.js'
import { SignIn } from './sign-in.js'

export function App({ host }: { host: Host }) {
  const [credentials, setCredentials] = useState<Credentials | undefined>(readCredentials)

  function signOut() {
    forgetCredentials()
    setCredentials(undefined)
  }

  const {
    value: session,
    error,
    reload,
  } = useLoad(async () => {
    if (!credentials) return undefined
    const url = host.workbench ?? credentials.url
    const client = createClient({ url, token: credentials.token })
    return createSession(host, url, client, await client.me(), signOut)
  }, [credentials])

  const refusal = error instanceof WorkbenchError && error.code === 'unauthorized' ? error.message : undefined
  if (!credentials || refusal)
    return <SignIn workbench={host.workbench} refusal={refusal} onSignedIn={setCredentials} />
  if (error) {
    return (
      <Failed title="Could not reach the workbench" error={error} retry={reload}>
        <Button onClick={signOut}>Sign out</Button>
      </Failed>
    )
  }
  if (!session) return <Loading>Connecting to the workbench</Loading>
  return (
    <SessionContext.Provider value={session}>
      <Shell />
    </SessionContext.Provider>
  )
}
