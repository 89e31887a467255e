# Prints a program, in C or in Fortran as `language` says, that lists each constant, and the offset
# and size of each field, as its compiler sees them. Runs after header.awk.

function show(label, c_value, fortran_value) {
    if (language == "c") print "    printf(\"" label " %.16E\\n\", (double)(" c_value "));"
    else print "    call show('" label "', &\n        real(" fortran_value ", c_double))"
}

function open_fortran(    f, s) {
    print "program layout\n    use, intrinsic :: iso_c_binding\n    use ppic"
    for (f = 1; f <= functions; f++) print "    use ppic, only: " function_name[f]
    print "    implicit none"
    for (s = 1; s <= structs; s++) print "    type(" struct[s] "), target :: s" s
}

function close_fortran() {
    print "contains\n    subroutine show(label, number)"
    print "        character(*), intent(in) :: label\n        real(c_double), intent(in) :: number"
    print "        print '(a, es23.16e2)', label, number\n    end subroutine\nend program"
}

function address(object) {
    return "transfer(c_loc(" object "), 0_c_intptr_t)"
}

END {
    if (language == "c") print "#include <ppic.h>\n#include <stdio.h>\nint main(void)\n{"
    else open_fortran()
    for (c = 1; c <= constants; c++) show(constant[c], constant[c], constant[c])
    for (s = 1; s <= structs; s++) {
        owner = struct[s]
        show(owner, "sizeof(" owner ")", "c_sizeof(s" s ")")
        for (m = 1; m <= members[owner]; m++) {
            field = name[owner, m]
            show(owner "." field " at", "offsetof(" owner ", " field ")",
                address("s" s "%" field) " - &\n        " address("s" s))
            show(owner "." field " takes", "sizeof(((" owner " *)0)->" field ")",
                "c_sizeof(s" s "%" field ")")
        }
    }
    if (language == "c") print "    return 0;\n}"
    else close_fortran()
}
