#!/usr/bin/env bash
# Builds the addon under GCC's address and undefined-behaviour sanitizers, and runs the tests on it. Arguments go to
# vitest. Without any, it first shows that a fault in C++ would fail the run.
set -euo pipefail
cd "$(dirname "$0")/.."

build() {
  npx cmake-js build --out build/sanitized --CDKETWORK_SANITIZE=ON --target "$1" \
    --parallel "$(getconf _NPROCESSORS_ONLN)" --log-level error >&2
}

run_tests() { npx vitest run --config tests/native/sanitizers/vitest.config.ts "$@"; }

expect_caught() {
  local fault=$1 report=$2 output
  if output=$(KETWORK_FAULT=$fault run_tests 2>&1) || [[ $output != *"$report"* ]]; then
    printf '%s\nThe fault %s did not fail the tests with "%s".\n' "$output" "$fault" "$report" >&2
    exit 1
  fi
  echo "The fault $fault fails the tests, as it must."
}

build ketwork
if (($# == 0)); then
  build ketwork_faults
  expect_caught readPastAllocation "AddressSanitizer: heap-buffer-overflow"
  expect_caught readPastSize "Assertion '__n < this->size()' failed"
  expect_caught overflow "runtime error: signed integer overflow"
fi
run_tests "$@"
