# Reads the probes side by side, as run.sh pastes them, and prints `name = value` lines.
function larger(a, b) { return a > b ? a : b }

/nan|inf/ { print "A probe is not finite: " $0 >"/dev/stderr"; is_broken = 1 }

{
    time[++rows] = $1
    drift = larger(drift, larger($2 / volume - 1, 1 - $2 / volume))
    centre = $4
    rise = larger(rise, $6)
    violation = larger(violation, larger($9 - 1, -$12))
    current[rows] = $10
}

END {
    if (is_broken || rows == 0) {
        exit 1
    }
    for (n = 1; n <= rows; n++) {
        quarter = int(4 * (n - 1) / rows) + 1
        peak[quarter] = larger(peak[quarter], current[n])
        highest = larger(highest, current[n])
    }
    printf "time = %g\nvolume_drift = %.3g\nbounds_violation = %.3g\n", time[rows], drift, violation
    printf "centre = %.9g\npeak_rise = %.9g\ncurrent_peak = %.9g\n", centre, rise, highest
    for (quarter = 1; quarter <= 4; quarter++) {
        printf "current_quarter_%d = %.3g\n", quarter, peak[quarter]
    }
}
