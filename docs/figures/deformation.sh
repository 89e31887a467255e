#!/usr/bin/env bash
# Redraws deformation.png: the deformation at full stretch on 32^3 cells, without and with moments.
# Needs gnuplot.
# Usage: docs/figures/deformation.sh [build folder]
set -euo pipefail
# shellcheck source=docs/figures/pair.sh
source "$(dirname "$0")/pair.sh"

for method in high-order moments; do
    "$build/examples/transport" --case deformation --scheme unsplit --method $method --frames 2 \
        --output "$scratch/$method" >/dev/null
done
draw_pair "Fractions alone" high-order_0001.vtp "With moments" moments_0001.vtp \
    0.82 0.8 0.55 0.5 0.51 >"$here/deformation.png"
