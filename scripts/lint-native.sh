#!/usr/bin/env bash
# Checks all C++ and CUDA. clang-tidy reads build/compile_commands.json, so build first.
set -euo pipefail
cd "$(dirname "$0")/.."

sources() { git ls-files -z --cached --others --exclude-standard -- "$@"; }

sources '*.cpp' '*.h' '*.c' '*.cu' '*.cuh' | xargs -0 clang-format --dry-run --Werror
# Headers are checked through the files that include them, and kernels as the emulator compiles them.
sources '*.cpp' '*.cu' ':!tests/native/cuda/canary.cu' ':!examples/*/addon.cpp' |
  xargs -0 -n 1 -P "$(getconf _NPROCESSORS_ONLN)" clang-tidy -p build --quiet --warnings-as-errors='*'
