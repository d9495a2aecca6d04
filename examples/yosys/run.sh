#!/usr/bin/env bash
# Goes from counter.v to a testable netlist, and runs its testbench. The files go to the folder $1, or ./out.
# It needs faultline, Yosys with its headers, a C++ compiler and Icarus Verilog.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
mkdir -p -- "${1:-out}"
cd -- "${1:-out}"

faultline plugin yosys -o faultline.so
yosys -q -l yosys.log -m ./faultline.so -s "$here/testable.ys" "$here/counter.v"

# Both checks are of the netlist that Yosys wrote.
faultline faultsim timer_dft.v --top counter --vectors dft/vectors.vec --fail-under 100
iverilog -s counter_network_tb -o testbench.vvp timer_dft.v dft/testbench.v
vvp testbench.vvp
