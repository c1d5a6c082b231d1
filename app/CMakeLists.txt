add_executable(edgewise main.cpp command_line.cpp commands.cpp flags.cpp output.cpp select_commands.cpp shoot_commands.cpp
    step_command.cpp terminal.cpp)
target_compile_definitions(edgewise PRIVATE EDGEWISE_VERSION="${PROJECT_VERSION}")
target_link_libraries(edgewise PRIVATE edgewise_ui)
edgewise_compile_by_folder(edgewise)
