#!/usr/bin/env bash
# Runs one of the cases, and prints `name = value` lines.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
built=${OUT:-$here/../../build/openfoam}

usage() {
    cat <<END
Usage: run.sh CASE [options]
  CASE           $(cd "$here/cases" && echo *)
  --solver NAME  ppic (the default), plug-in or stock
  --mesh KIND    hexahedra (the default); for rest and translating, warped, tetrahedra or polyhedra
  --cells N      along one side
  --ranks N      MPI ranks
  --set ENTRY    overrides a setting of the case, as in --set 'endTime 0.1'
  --folder PATH  a new folder for the case. The default, in build/openfoam/runs, is replaced.
END
    exit "$1"
}

[[ ${1:-} != --help ]] || usage 0
[[ -f $here/cases/${1:-} ]] || usage 2 >&2
name=$1 solver=ppic mesh=hexahedra cells='' ranks=1 folder='' entries=()
shift
while (($# > 1)); do
    case $1 in
    --solver | --mesh | --cells | --ranks | --folder) printf -v "${1#--}" %s "$2" ;;
    --set) entries+=("$2;") ;;
    *) usage 2 >&2 ;;
    esac
    shift 2
done
[[ $# == 0 && $solver =~ ^(ppic|plug-in|stock)$ && $ranks$cells =~ ^[1-9][0-9]*$ ]] || usage 2 >&2
case $mesh/$name in
hexahedra/*) ;;
warped/rest) cells=${cells:-12} ;;
warped/translating) cells=${cells:-16} ;;
tetrahedra/rest) cells=${cells:-6} ;;
polyhedra/rest) cells=${cells:-7} ;;
tetrahedra/translating | polyhedra/translating) cells=${cells:-10} ;;
*) usage 2 >&2 ;;
esac

# shellcheck source=examples/openfoam/running.sh
. "$here/running.sh"
enter_folder "$name-$mesh-$solver-$ranks"
cp -r "$here"/template/{constant,system} .
{
    [[ -z $cells ]] || echo "cells $cells;"
    cat "$here/template/defaults" "$here/cases/$name"
    echo "ranks $ranks;"
    [[ $solver != plug-in ]] || echo "libs (ppicFoam); tensionModel ppic;"
    printf '%s\n' "${entries[@]}"
} >settings

if [[ $mesh == hexahedra ]]; then
    logged mesh blockMesh
else
    awk -v n="$cells" -v kind="$mesh" -f "$here/box_mesh.awk" >box.msh
    logged mesh gmshToFoam box.msh
    [[ $mesh != polyhedra ]] || logged dual polyDualMesh -overwrite 60
    rm -f constant/polyMesh/cellZones
fi
cp -r "$here/template/0" .
if grep -q '^column' settings; then
    logged fill setFields
else
    logged fill setAlphaPpic
fi
logged start postProcess -fields '(alpha.body U)'
volume=$(awk 'END { print $2 }' postProcessing/volume/0/*.dat)
rm -r postProcessing

solve interIsoFoam

probe() { grep -v '^#' postProcessing/"$1"/0/*.dat | tr -d '()'; }
paste <(probe volume) <(probe mean) <(probe most) <(probe least) |
    awk -v volume="$volume" -f "$here/summary.awk"
print_cost
