#!/usr/bin/env bash
# Installs the package in empty projects outside the checkout, in each way that a user can, and runs the main job there.
# The git URL gets the last commit, without any change that is not committed. Arguments name the trials to run.
set -euo pipefail
cd "$(dirname "$0")/.."

checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

install() { npm install --no-audit --no-fund --prefer-offline "$@"; }
tsc() { "$checkout/node_modules/.bin/tsc" --typeRoots "$checkout/node_modules/@types" "$@"; }

trial_linters() {
  (cd "$checkout" && node scripts/build.js tools)
  "$checkout/scripts/tools/node_modules/.bin/publint" run --strict "$tarball"
  # The package is ES modules only, which `require` loads from Node 20.19 on.
  "$checkout/scripts/tools/node_modules/.bin/attw" "$tarball" --ignore-rules cjs-resolves-to-esm --format ascii
  # The trials below leave CUDA out when they compile, so this shows that its sources are packed too.
  diff <(git -C "$checkout" ls-files native ':!*.ts' | sort) <(tar -tzf "$tarball" | sed -n 's,^package/native/,native/,p' | sort)
}

trial_tarball() {
  install "$tarball"
  node main-job.js prebuilds

  local example
  for example in cma-es union-find; do
    cp -r "node_modules/ketwork/examples/plugins/$example" .
    tsc --project "$example"
    npm pack --silent --ignore-scripts "./$example"
  done
  install ./ketwork-plugin-*.tgz
  node plugins-job.js
  tsc

  node_modules/.bin/ketwork create-plugin decoders acme
  (cd ketwork-plugin-acme && install && npm test >test.log || { cat test.log; exit 1; })
  install ./ketwork-plugin-acme
  node_modules/.bin/ketwork qec memory --code repetition --distance 3 --noise 0.01 --decoder acme --max-shots 500
}

trial_foreign_addon() {
  # This way the headers lie where they do in a checkout, so ccache has every object already.
  install --ignore-scripts --install-strategy=shallow "$tarball"
  local addon
  for addon in node_modules/ketwork/prebuilds/*/*.node; do echo "for another system" >"$addon"; done
  if node_modules/.bin/ketwork run grover.qasm 2>refusal.log; then exit 1; fi
  grep --fixed-strings --quiet "npm rebuild ketwork --ignore-scripts=false" refusal.log
  KETWORK_CUDA=off npm rebuild ketwork --ignore-scripts=false
  node main-job.js build
}

trial_git_url() {
  KETWORK_CUDA=off install "git+file://$checkout#$(git -C "$checkout" rev-parse HEAD)"
  node main-job.js prebuilds
}

tarball=${KETWORK_TARBALL:-$scratch/$(npm pack --silent --pack-destination "$scratch")}

(($#)) || set -- linters tarball foreign_addon git_url
for trial; do
  echo "-- $trial ($SECONDS s)"
  mkdir "$scratch/$trial"
  cd "$scratch/$trial"
  echo '{ "private": true, "type": "module" }' >package.json
  cp "$checkout"/tests/packaging/project/* "$checkout/examples/circuits/grover.qasm" .
  "trial_$trial"
done
echo "-- done ($SECONDS s)"
