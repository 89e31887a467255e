#!/usr/bin/env bash
# Redraws triangles.png: three overlapping solids from an STL file, on two grids. Needs gnuplot.
# Usage: docs/figures/triangles.sh [build folder]
set -euo pipefail
# shellcheck source=docs/figures/pair.sh
source "$(dirname "$0")/pair.sh"

# Three rings, each of 48 by 24 quadrilaterals, about the three axes.
awk 'function vertex(i, j,    u, v, p) {
        u = i % 48 * atan2(0, -1) / 24; v = j % 24 * atan2(0, -1) / 12
        p[ring] = 0.22 * sin(v)
        p[(ring + 1) % 3] = (1 + 0.22 * cos(v)) * cos(u)
        p[(ring + 2) % 3] = (1 + 0.22 * cos(v)) * sin(u)
        return sprintf("vertex %e %e %e\n", p[0], p[1], p[2])
    }
    function facet(corners) { print "facet normal 0 0 0\nouter loop\n" corners "endloop\nendfacet" }
    BEGIN {
        for (ring = 0; ring < 3; ring++) {
            print "solid ring"
            for (i = 0; i < 48; i++) for (j = 0; j < 24; j++) {
                facet(vertex(i, j) vertex(i + 1, j) vertex(i + 1, j + 1))
                facet(vertex(i, j) vertex(i + 1, j + 1) vertex(i, j + 1))
            }
            print "endsolid ring"
        }
    }' >"$scratch/rings.stl"
for cells in 24 48; do
    "$build/examples/reconstruct" --stl "$scratch/rings.stl" --cells $cells --resolution 6 \
        --output "$scratch/$cells.vtp" | grep volume
done
draw_pair "24 cells a side" 24.vtp "48 cells a side" 48.vtp 0.86 >"$scratch/large.png"
gnuplot >"$here/triangles.png" <<END
set terminal pngcairo size 700,360
set margins 0, 0, 0, 0
unset border; unset tics; unset key
plot [0:1399][0:719] "$scratch/large.png" binary filetype=png with rgbimage
END
