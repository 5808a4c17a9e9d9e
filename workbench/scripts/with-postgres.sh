#!/usr/bin/env bash
# Runs a command beside a throw-away PostgreSQL on loopback, with its URL in WORKBENCH_TEST_POSTGRES.
set -euo pipefail

bin=$(compgen -G '/usr/lib/postgresql/*/bin/initdb' | sort -V | tail -1 || command -v initdb) || {
  echo 'PostgreSQL is not installed: there is no initdb.' >&2
  exit 1
}
bin=$(dirname "$bin")
folder=$(mktemp -d)
port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(`${s.address().port}`); s.close() })')
password=$(node -p 'crypto.randomUUID()')
echo "$password" >"$folder/password"

# PostgreSQL refuses to run as root.
owner=()
if [ "$(id -u)" = 0 ]; then
  chown -R postgres "$folder"
  owner=(runuser -u postgres --)
fi
postgres() { (cd "$folder" && ${owner[@]+"${owner[@]}"} "$bin/$1" -D data "${@:2}" >/dev/null); }

trap 'postgres pg_ctl stop -m immediate || true; rm -rf "$folder"' EXIT
postgres initdb --username workbench --auth scram-sha-256 --pwfile password --encoding UTF8 --no-locale --no-sync
postgres pg_ctl start --wait --log log \
  -o "-c listen_addresses=127.0.0.1 -c port=$port -c unix_socket_directories= -c fsync=off -c max_connections=200"

WORKBENCH_TEST_POSTGRES="postgres://workbench:$password@127.0.0.1:$port/postgres" "$@"
