# Fails unless PARALLEL ends with the same bits as SERIAL on any number of ranks. With three, a
# rank's neighbours below and above differ. All must print the same drops, too.
separate_arguments(OPTIONS)

function(read_checksum result)
    execute_process(COMMAND ${ARGN} ${OPTIONS}
        RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE errors)
    if(NOT status EQUAL 0 OR NOT output MATCHES "checksum = ([0-9]+)")
        message(FATAL_ERROR "${ARGN} gave no checksum:\n${output}${errors}")
    endif()
    set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
    string(REGEX MATCH "drops = .*" drops "${output}")
    set(drops "${drops}" PARENT_SCOPE)
endfunction()

read_checksum(expected ${SERIAL} --threads 1)
foreach(ranks 1 2 3 8)
    read_checksum(checksum ${LAUNCHER} ${ranks} ${PARALLEL})
    if(NOT checksum STREQUAL expected)
        message(FATAL_ERROR "The checksum is ${checksum} on ${ranks} ranks, not ${expected}.")
    endif()
    if(ranks EQUAL 1)
        set(expected_drops "${drops}")
    endif()
    if(NOT drops OR NOT drops STREQUAL expected_drops)
        message(FATAL_ERROR "On ${ranks} ranks:\n${drops}On one:\n${expected_drops}")
    endif()
endforeach()
