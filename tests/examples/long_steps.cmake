# At a CFL number of 0.9 there are fewer steps than at 0.5, and the shape's error is no larger.
function(run cfl)
    execute_process(COMMAND ${PROGRAM} --cells 12 --scheme unsplit --threads 1 --method ${METHOD}
        --cfl ${cfl} OUTPUT_VARIABLE results ERROR_VARIABLE progress RESULT_VARIABLE failed)
    if(failed OR NOT results MATCHES "shape_error = ([^\n]+)")
        message(FATAL_ERROR "The run at ${cfl} failed:\n${results}${progress}")
    endif()
    set(error_${cfl} ${CMAKE_MATCH_1} PARENT_SCOPE)
    string(REGEX MATCH " of ([0-9]+):" found "${progress}")
    set(steps_${cfl} ${CMAKE_MATCH_1} PARENT_SCOPE)
endfunction()

run(0.5)
run(0.9)
if(NOT steps_0.5 EQUAL 72 OR NOT steps_0.9 EQUAL 40 OR NOT error_0.9 LESS_EQUAL error_0.5)
    message(FATAL_ERROR
        "${steps_0.9} steps leave ${error_0.9}, and ${steps_0.5} steps leave ${error_0.5}")
endif()
