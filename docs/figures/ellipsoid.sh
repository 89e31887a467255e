#!/usr/bin/env bash
# Redraws ellipsoid.png: planes beside paraboloids, on an ellipsoid 14 cells long. Needs gnuplot.
# Usage: docs/figures/ellipsoid.sh [build folder]
set -euo pipefail
# shellcheck source=docs/figures/pair.sh
source "$(dirname "$0")/pair.sh"

for method in plic high-order; do
    "$build/examples/reconstruct" --shape ellipsoid --cells 20 --method $method --resolution 16 \
        --output "$scratch/$method.vtp" >/dev/null
done
draw_pair Planes plic.vtp Paraboloids high-order.vtp 0.72 >"$here/ellipsoid.png"
