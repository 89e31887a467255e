# Prints the reference part of api.md from ppic.h: each comment as text, and each declaration as it
# stands. src/fortran/update.sh runs it.

function put(text) {
    body = body text "\n"
}

function strip_comment_marks(line) {
    sub(/ *\*\/$/, "", line)
    sub(/^ *\/?\*+ ?/, "", line)
    return line
}

# Outside `code`, names are set as code, and signs that Markdown would act on are escaped.
function mark_up(text,    parts, count, i, result) {
    sub(/^@param(\[[a-z,]+\])? +[a-z_]+/, "&`:", text)
    sub(/^@param(\[[a-z,]+\])? +/, "`", text)
    count = split(text, parts, "`")
    for (i = 1; i <= count; i++) {
        if (i % 2) {
            gsub(/[*|<]/, "\\\\&", parts[i])
            gsub(/(ppic|PPIC)_[A-Za-z0-9_]+/, "`&`", parts[i])
        }
        result = result (i > 1 ? "`" : "") parts[i]
    }
    return result
}

function declared_name(line) {
    if (line ~ /^PPIC_API/) sub(/\(.*/, "(", line)
    if (!match(line, /(ppic|PPIC)_[A-Za-z0-9_]+( [{0-9]|[(;])/)) return ""
    line = substr(line, RSTART, RLENGTH)
    sub(/[ (;].*/, "", line)
    return line
}

# Declarations that share a comment, or that touch, make one entry.
function flush_entry() {
    if (code != "") {
        put("### " names "\n")
        if (comment != "") put(comment)
        put("```h\n" code "```\n")
    }
    code = names = comment = ""
}

# The opening comment lists the rules: a word, two spaces, and text that may run on.
FNR == 1, /^ \*\// {
    line = strip_comment_marks($0)
    if (match(line, /^[A-Z][a-z]+  +/)) {
        label = substr(line, 1, index(line, " ") - 1)
        rules = rules (rules == "" ? "" : " |\n") "| " label " | " mark_up(substr(line, RLENGTH + 1))
    } else if (rules != "" && sub(/^ +/, "", line) && line != "") rules = rules " " mark_up(line)
    next
}

/^\/\* ---- / {
    flush_entry()
    title = $0
    gsub(/^\/\* -+ | -+ \*\/$/, "", title)
    anchor = tolower(title)
    gsub(/[^a-z0-9 ]/, "", anchor)
    gsub(/ /, "-", anchor)
    contents = contents "- [" title "](#" anchor ")\n"
    put("## " title "\n")
    next
}

/^#ifdef __cplusplus/ && title != "" { exit }
title == "" || /^typedef enum [a-z_]+ [a-z_]+;/ { next }

/^\/\*/ {
    flush_entry()
    in_comment = 1
}

in_comment {
    line = strip_comment_marks($0)
    in_comment = $0 !~ /\*\//
    if (line != "" || (in_comment && comment != "")) comment = comment mark_up(line) "\n"
    next
}

/^$/ && !in_braces {
    flush_entry()
    next
}

{
    if (/{$/) in_braces = 1
    if (/^}/) in_braces = 0
    if (/^[A-Za-z#]/) names = names (names == "" ? "`" : ", `") declared_name($0) "`"
    code = code $0 "\n"
}

END {
    flush_entry()
    print "\n## Reference\n\n" contents
    print "These rules hold for every call, unless its entry says otherwise.\n"
    print "| Subject | Rule |\n|---|---|\n" rules " |\n"
    sub(/\n+$/, "", body)
    print body
}
