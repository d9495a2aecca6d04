#!/usr/bin/env bash
# Goes from uart_tx.v to a chip that tests itself, and simulates a good one and a broken one.
#
#   run.sh [FOLDER [LIBERTY [MODELS]]]
#
# FOLDER   gets all the files; by default ./out.
# LIBERTY  is the cell library, or "none" for generic gates; by default osu035, if Debian's qflow-tech-osu035 is installed.
# MODELS   is the Verilog of its cells; by default the .v beside LIBERTY or, if there is none, what faultline writes.
set -euo pipefail

fail() {
  echo "run.sh: $1" >&2
  exit "${2:-2}"
}

need() { command -v "$1" >/dev/null || fail "$1 is not on the PATH. $2"; }

absolute() {
  [[ -f $1 ]] || fail "there is no file $1"
  [[ $1 == /* ]] && echo "$1" || echo "$PWD/$1"
}

[[ $# -le 3 && ${1:-} != -* ]] || fail "usage: run.sh [FOLDER [LIBERTY|none [MODELS]]]"
need faultline "Build it with: go install ./cmd/faultline"
need yosys "On Debian: apt install yosys"
need iverilog "On Debian: apt install iverilog"
need vvp "It is part of Icarus Verilog. On Debian: apt install iverilog"

osu035=/usr/share/qflow/tech/osu035/osu035_stdcells.lib
rtl=$(absolute "$(dirname "$0")/uart_tx.v")
folder=${1:-out} liberty=${2:-} models=${3:-}
if [[ -z $liberty ]]; then
  [[ -f $osu035 ]] && liberty=$osu035 || liberty=none
fi

cells="generic gates" mapping="" flags=()
if [[ $liberty != none ]]; then
  liberty=$(absolute "$liberty")
  cells="the cells of $liberty" flags=(--liberty "$liberty")
  mapping="dfflibmap -liberty \"$liberty\"; abc -liberty \"$liberty\";"
  [[ -n $models || ! -f ${liberty%.*}.v ]] || models=${liberty%.*}.v
fi
[[ -z $models ]] || models=$(absolute "$models")
models=${models:-tested/chip/cells.v}

mkdir -p -- "$folder"
cd -- "$folder"

echo "== Synthesis, to $cells"
yosys -q -l yosys.log -p "synth -top uart_tx; $mapping opt_clean -purge; write_verilog -noexpr gates.v" "$rtl" ||
  fail "Yosys could not make a netlist of $cells: see $folder/yosys.log"

echo "== The self-test"
faultline selftest gates.v ${flags[@]+"${flags[@]}"} --length 256 -o tested

echo "== A good chip, on the models in $models"
iverilog -Ttyp -s uart_tx_tb -o good.vvp tested/testbench.v tested/chip/chip.v "$models"
vvp -n good.vvp

echo "== A chip whose timer has its tick pin stuck at 0"
echo "module stuck; initial force uart_tx_tb.dut.timer.tick = 1'b0; endmodule" >stuck.v
iverilog -Ttyp -s uart_tx_tb -s stuck -o stuck.vvp tested/testbench.v tested/chip/chip.v "$models" stuck.v
vvp -n stuck.vvp >stuck.log || true # The testbench ends with an error when the chip fails.
grep '^FAIL' stuck.log || fail "the broken chip did not fail: see $folder/stuck.log" 1
