# Fails unless PARALLEL ends with the same bits as SERIAL on any number of ranks. With three, a
# rank's neighbours below and above differ.
separate_arguments(OPTIONS)

function(read_checksum result)
    execute_process(COMMAND ${ARGN} ${OPTIONS}
        RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE errors)
    if(NOT status EQUAL 0 OR NOT output MATCHES "checksum = ([0-9]+)")
        message(FATAL_ERROR "${ARGN} gave no checksum:\n${output}${errors}")
    endif()
    set(${result} ${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()

read_checksum(expected ${SERIAL} --threads 1)
foreach(ranks 1 2 3 8)
    read_checksum(checksum ${LAUNCHER} ${ranks} ${PARALLEL})
    if(NOT checksum STREQUAL expected)
        message(FATAL_ERROR "The checksum is ${checksum} on ${ranks} ranks, not ${expected}.")
    endif()
endforeach()
