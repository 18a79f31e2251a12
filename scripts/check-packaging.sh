#!/usr/bin/env bash
# Installs the package in empty projects outside the checkout, in each way that a user can, and runs the main job there.
# The git URL gets the last commit, without any change that is not committed.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

new_project() {
  echo "-- $1"
  mkdir "$scratch/$1"
  cd "$scratch/$1"
  echo '{ "private": true, "type": "module" }' >package.json
  cp "$checkout"/tests/packaging/project/* "$checkout/examples/circuits/grover.qasm" .
}

install() { npm install --no-audit --no-fund --prefer-offline "$@"; }

tarball=$scratch/$(npm pack --silent --pack-destination "$scratch")

new_project tarball
install "$tarball"
node main-job.js prebuilds
"$checkout/node_modules/.bin/tsc" --typeRoots "$checkout/node_modules/@types"

new_project tarball-whose-addon-does-not-load
install --ignore-scripts "$tarball"
for addon in node_modules/ketwork/prebuilds/*/*.node; do echo "for another system" >"$addon"; done
npm rebuild ketwork
node main-job.js build

new_project git-url
install "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
node main-job.js prebuilds
