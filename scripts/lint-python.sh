#!/usr/bin/env bash
# Checks all Python with Ruff, which it installs under build/.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=build/ruff
if [[ ! -x $tools/bin/ruff ]]; then
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet ruff==0.17.8
fi
"$tools/bin/ruff" check --no-cache .
"$tools/bin/ruff" format --no-cache --check --exclude '*.md' .
