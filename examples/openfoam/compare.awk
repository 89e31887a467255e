# Reads the cells' volumes and fractions at the start, and both at the end, from four ASCII fields.
# A fifth may have the porosity.
function size(x) { return x < 0 ? -x : x }
function value(field, cell) { return field in uniform ? uniform[field] : values[field, cell] }
function room(field, cell) { return value(field, cell) * (file == 5 ? value(5, cell) : 1) }
function cells(field) { return counts[field] > counts[field + 1] ? counts[field] : counts[field + 1] }

FNR == 1 { file++ }
$1 == "internalField" { if ($2 == "uniform") uniform[file] = $3 + 0; else is_inside = 1 }
is_inside && $1 == ")" { is_inside = is_listing = 0 }
(is_listing || $1 == "internalField") && /nan|inf/ { broken = FILENAME }
is_listing { values[file, ++counts[file]] = $1 + 0 }
is_inside && $1 == "(" { is_listing = 1 }

END {
    if (broken) {
        print broken " is not finite" >"/dev/stderr"
        exit 1
    }
    for (n = 1; n <= cells(1); n++) {
        first += room(1, n) * value(2, n)
    }
    for (n = 1; n <= cells(3); n++) {
        fraction = value(4, n)
        last += room(3, n) * fraction
        moved += room(3, n) * size(fraction - value(2, n))
        mixed += size(fraction - 0.5) < 0.5 - 1e-6
        violation = size(fraction - 0.5) - 0.5 > violation ? size(fraction - 0.5) - 0.5 : violation
    }
    printf "volume = %.12g\nvolume_change = %.3g\n", last, last / first - 1
    printf "bounds_violation = %.3g\nmixed_cells = %d\n", violation, mixed
    if (cells(1) == cells(3)) {
        printf "shape_change = %.3g\n", moved / first
    }
}
