# Reads ppic.h for the script that follows it on awk's command line, and fails on what it cannot read.
#
#   constant[c], constant_value[c]      for c = 1 .. constants
#   struct[s], function_name[f]         for s = 1 .. structs and f = 1 .. functions
#   members[owner]                      the number of fields or parameters of a struct or function
#   type, name, stars, constness, dimensions    by [owner, 1 ..]; [function, 0] is its result.
#                                       The type "callback" is a pointer to a function.
#   is_enum[type], is_opaque[type]

function fail(message) {
    print "ppic.h: " message >"/dev/stderr"
    exit 1
}

function trim(text) {
    gsub(/^ +| +$/, "", text)
    return text
}

# Removes the first match of a pattern from `rest`, and returns it.
function take(pattern,    found) {
    if (!match(rest, pattern)) return ""
    found = substr(rest, RSTART, RLENGTH)
    rest = substr(rest, 1, RSTART - 1) " " substr(rest, RSTART + RLENGTH)
    return trim(found)
}

function add_constant(constant_name, value) {
    constant[++constants] = constant_name
    constant_value[constants] = value
}

# Reads "const double *x[3]". Without a type of its own, it shares that of the member before it.
function read_member(owner, i, text,    words, count) {
    constness[owner, i] = gsub(/(^| |\*)const /, "& ", text) > 0
    stars[owner, i] = gsub(/\*/, " ", text)
    gsub(/(^| )const /, " ", text)
    if (match(text, /\[.*\]/)) {
        dimensions[owner, i] = substr(text, RSTART + 1, RLENGTH - 2)
        gsub(/\]\[/, " ", dimensions[owner, i])
        text = substr(text, 1, RSTART - 1)
    }
    count = split(text, words, " ")
    if (count < 1 || count > 2 || text ~ /[^A-Za-z0-9_ ]/) fail("cannot read '" text "' in " owner)
    name[owner, i] = words[count]
    type[owner, i] = count == 2 ? words[1] : type[owner, i - 1]
}

function read_enum(text,    parts, pair, count, i) {
    count = split(text, parts, /[{,}]/)
    is_enum[trim(substr(parts[1], length("enum") + 1))] = 1
    for (i = 2; i < count; i++) {
        if (trim(parts[i]) == "") continue
        if (split(parts[i], pair, "=") != 2) fail("give " trim(parts[i]) " a value")
        add_constant(trim(pair[1]), trim(pair[2]))
    }
}

function read_struct(text,    parts, fields, count, owner, i) {
    split(text, parts, /[{}]/)
    owner = struct[++structs] = trim(parts[3])
    gsub(/\)\([^)]*\)/, "", parts[2])
    gsub(/[a-z0-9_]+ \(\*/, "callback ", parts[2])
    count = split(parts[2], fields, /[;,]/)
    for (i = 1; i < count; i++) read_member(owner, ++members[owner], fields[i])
}

function read_function(text,    parts, parameters, count, owner, i) {
    sub(/^PPIC_API/, "", text)
    if (split(text, parts, /[()]/) != 3) fail("cannot read" text)
    match(parts[1], /[a-z0-9_]+$/)
    owner = function_name[++functions] = substr(parts[1], RSTART)
    read_member(owner, 0, parts[1])
    count = parts[2] == "void" ? 0 : split(parts[2], parameters, ",")
    for (i = 1; i <= count; i++) read_member(owner, ++members[owner], parameters[i])
}

/^#define PPIC_[A-Z_]+ +[0-9]/ { add_constant($2, $3) }
!/^(#|extern "C"|}$)/ { rest = rest " " $0 }

END {
    while ((start = index(rest, "/*")) > 0) {
        after = substr(rest, start)
        rest = substr(rest, 1, start - 1) substr(after, index(after, "*/") + 2)
    }
    gsub(/typedef enum [a-z_]+ [a-z_]+;/, "", rest)
    while ((text = take("enum [^;]*;")) != "") read_enum(text)
    while ((text = take("typedef struct [a-z_]+ [a-z_]+;")) != "") {
        split(text, words, " ")
        is_opaque[words[3]] = 1
    }
    while ((text = take("typedef struct [^}]*} [a-z_]+;")) != "")
        read_struct(substr(text, 1, length(text) - 1))
    while ((text = take("PPIC_API [^;]*;")) != "") read_function(text)
    if (trim(rest) != "") fail("cannot read '" trim(rest) "'")
}
