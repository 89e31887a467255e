#!/bin/sh
# Rewrites the marked part of ppic.f90 from ppic.h. With --check, only shows how they differ.
set -eu
cd "$(dirname "$0")"

bindings=$(awk -f header.awk -f bind.awk ../../include/ppic.h)
module=$(sed '/! Generated from/q' ppic.f90 && echo "$bindings" &&
    sed -n '/! End of the generated/,$p' ppic.f90)

if [ "${1:-}" != --check ]; then
    echo "$module" >ppic.f90
elif ! echo "$module" | diff -u ppic.f90 -; then
    echo "ppic.f90 has drifted from ppic.h. Run src/fortran/update.sh." >&2
    exit 1
fi
