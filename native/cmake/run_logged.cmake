# Runs COMMAND and writes its output to LOG. The output is shown only if the command fails.
execute_process(COMMAND ${COMMAND} RESULT_VARIABLE status OUTPUT_VARIABLE output ERROR_VARIABLE output)
file(WRITE "${LOG}" "${output}")
if(NOT status EQUAL 0)
  message(NOTICE "${output}")
  message(FATAL_ERROR "The command failed: ${status}")
endif()
