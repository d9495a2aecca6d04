#!/usr/bin/env bash
# The verdicts on counter.v with no plugin, and so with no compiler.
set -euo pipefail
yosys -q -p 'synth -flatten -top timer; write_blif' "$(dirname "$0")/counter.v" | faultline syndrome -
