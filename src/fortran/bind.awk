# Prints the constants, types, interfaces and lenders of ppic.f90. Runs after header.awk.

BEGIN {
    scalar["double"] = "real(c_double)"
    scalar["char"] = "character(kind=c_char)"
    split("int int32_t int64_t size_t ptrdiff_t", integers, " ")
    for (i in integers) scalar[integers[i]] = "integer(c_" integers[i] ")"

    # What C's declarations do not say, as patterns over "function:parameter".
    may_be_null = ":(options|fluxes|direction|whole|octants|arcs|triangles|removed|context|contexts)$" \
        "|check_polyhedron:face|measure_interfaces:(curvature|area)|measure_contacts:(angle|length)"
    may_be_null = may_be_null "|mesh_create:fault|mesh_find_planes:normals" \
        "|mesh_measure_interfaces:(curvatures|areas)|_set_contact_angles:angles"
    may_be_null = may_be_null "|:(liquid|gas|donors|report)$"
    may_be_null = may_be_null "|tree_create:fault|tree_list_faces:faces|tree_sample:tracer"
    may_be_null = may_be_null "|enclosure_create:fault"
    may_be_null = may_be_null "|from_level_set:(moments|centres)"
    single_after_count = "clip_flux:moments"
}

# Breaks long lines after a comma.
function emit(indent, text,    cut, continued) {
    while (indent + length(text) > 100) {
        cut = 98 - indent
        while (substr(text, cut, 1) != " " || substr(text, cut - 1, 1) !~ /[,)]/) cut--
        printf "%" indent "s%s&\n", "", substr(text, 1, cut)
        text = substr(text, cut + 1)
        if (!continued++) indent += 4
    }
    printf "%" indent "s%s\n", "", text
}

function fortran_type(c_type) {
    if (c_type in scalar) return scalar[c_type]
    if (c_type in is_enum) return "integer(c_int)"
    if (c_type == "callback") return "type(c_funptr)"
    if (!(c_type in members)) fail("no Fortran type for " c_type)
    return "type(" c_type ")"
}

# C's last index is Fortran's first.
function shape(owner, i,    sizes, count, text) {
    for (count = split(dimensions[owner, i], sizes, " "); count > 0; count--)
        text = text (text == "" ? "" : ", ") sizes[count]
    return text == "" ? "" : "(" text ")"
}

# A nested type gets a value too, or the standard lets no constructor leave it out.
function emit_field(owner, i,    kind, initial) {
    kind = stars[owner, i] ? "type(c_ptr)" : fortran_type(type[owner, i])
    if (kind ~ /c_ptr\)/) initial = " = c_null_ptr"
    else if (kind ~ /c_funptr/) initial = " = c_null_funptr"
    else if (kind ~ /^type/) initial = " = " type[owner, i] "()"
    else initial = " = 0"
    if (initial ~ /null/ || type[owner, i] in borrows) borrows[owner] = 1
    emit(8, kind " :: " name[owner, i] shape(owner, i) initial)
}

# Outputs are inout because a failed call leaves them unchanged. Whatever holds or lends a pointer
# is a target, or compilers assume that the call cannot write through it.
function emit_parameter(indent, owner, i, follows_count,    key, base, bounds, text) {
    key = owner ":" name[owner, i]
    base = type[owner, i]
    bounds = shape(owner, i)
    if (base == "char") bounds = "(*)"
    if (follows_count && stars[owner, i] && key ~ /s$/ && key !~ single_after_count) bounds = "(*)"
    if (owner ~ /^ppic_(mesh|tree)_/ && base == "double" && stars[owner, i]) bounds = "(*)"

    if (stars[owner, i] == 2) text = "type(c_ptr), intent(" (bounds ? "in" : "inout") ")"
    else if (base in is_opaque || base == "void" || i == lent(owner)) text = "type(c_ptr), value"
    else if (!stars[owner, i] && !bounds) text = fortran_type(base) ", value"
    else {
        text = fortran_type(base) ", intent(" (constness[owner, i] ? "in" : "inout") ")"
        if (key ~ may_be_null) text = text ", optional"
        if (base in borrows) text = text ", target"
    }
    emit(indent, text " :: " name[owner, i] (i == lent(owner) ? "" : bounds))
}

# The parameter whose array outlives the call, or 0.
function lent(owner,    i) {
    for (i = 1; i <= members[owner]; i++) if (name[owner, i] ~ /^(vertices|nodes|array)$/) return i
    return 0
}

function parameter_list(owner,    list, i) {
    for (i = 1; i <= members[owner]; i++) list = list (i > 1 ? ", " : "") name[owner, i]
    return list
}

# Release 1.0 took any array, so this one has any rank and need not be a target. Being asynchronous,
# it cannot have a vector subscript, for which the compiler would pass a copy.
function emit_lender(owner,    list, intent, i) {
    list = parameter_list(owner)
    intent = constness[owner, lent(owner)] ? "in" : "inout"
    print ""
    emit(4, "integer(c_int) function " owner "(" list ") result(status)")
    for (i = 1; i <= members[owner]; i++) {
        if (i != lent(owner)) emit_parameter(8, owner, i, 0)
        else emit(8, "real(c_double), intent(" intent "), target, asynchronous :: vertices(..)")
    }
    print ""
    emit(8, "status = check_vertices(vertices, " dimensions[owner, lent(owner)] ")")
    sub(/vertices/, "c_loc(vertices)", list)
    emit(8, "if (status == PPIC_OK) status = c_" owner "(" list ")")
    emit(4, "end function")
}

# Strings, lent arrays and returned arrays need a wrapper, which takes the public name.
function needs_wrapper(owner,    i) {
    for (i = 0; i <= members[owner]; i++)
        if (type[owner, i] == "char" || (stars[owner, i] == 2 && !(type[owner, i] in is_opaque)))
            return 1
    return lent(owner)
}

function emit_function(owner,    label, kind, list, follows_count, i) {
    label = needs_wrapper(owner) ? "c_" owner : owner
    kind = type[owner, 0] == "void" ? "subroutine" : "function"
    list = parameter_list(owner)
    emit(8, kind " " label "(" list ") bind(c" (label == owner ? "" : ", name='" owner "'") ")")
    emit(12, "import")
    emit(12, "implicit none")
    for (i = 1; i <= members[owner]; i++) {
        emit_parameter(12, owner, i, follows_count)
        if (type[owner, i] == "size_t" && !stars[owner, i]) follows_count = 1
    }
    if (kind == "function")
        emit(12, (stars[owner, 0] ? "type(c_ptr)" : fortran_type(type[owner, 0])) " :: " label)
    emit(8, "end " kind)
}

END {
    for (c = 1; c <= constants; c++) {
        real = constant_value[c] ~ /[.e]/
        emit(4, (real ? "real(c_double)" : "integer(c_int)") ", parameter, public :: " \
            constant[c] " = " constant_value[c] (real ? "_c_double" : ""))
    }
    for (s = 1; s <= structs; s++) {
        print ""
        emit(4, "type, bind(c), public :: " struct[s])
        for (m = 1; m <= members[struct[s]]; m++) emit_field(struct[s], m)
        emit(4, "end type")
    }
    print ""
    for (f = 1; f <= functions; f++) exported = exported (f > 1 ? ", " : "") function_name[f]
    emit(4, "public :: " exported)
    print ""
    emit(4, "interface")
    for (f = 1; f <= functions; f++) {
        if (f > 1) print ""
        emit_function(function_name[f])
    }
    emit(4, "end interface")
    print "\ncontains"
    for (f = 1; f <= functions; f++) if (name[function_name[f], lent(function_name[f])] == "vertices")
        emit_lender(function_name[f])
}
