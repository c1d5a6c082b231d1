add_library(edgewise_ui STATIC
    session/autosave.cpp
    session/latest_job.cpp
    session/mailbox.cpp
    session/preferences.cpp
    session/session.cpp
    session/tasks.cpp
    preview/preview_worker.cpp
    preview/screen_image.cpp
    canvas/canvas.cpp
    canvas/tool.h
    canvas/viewport.cpp
    panels/histogram_view.cpp
    panels/kernel_view.cpp
    panels/number_field.cpp
    panels/parameter_control.cpp
    panels/preset_box.cpp
    panels/step_list.cpp
    panels/step_panel.cpp
    panels/weight_plot.cpp
    panels/widgets.cpp
    tools/brush.cpp
    tools/carry_tool.cpp
    tools/crop_tool.cpp
    tools/heal_tool.cpp
    tools/move_tool.cpp
    tools/options_bar.cpp
    tools/overlay.cpp
    tools/paint_tool.cpp
    tools/pick_tool.cpp
    tools/ratio_box.cpp
    tools/region_picker.cpp
    tools/select_tool.cpp
    tools/selection_outline.cpp
    tools/selector.cpp
    window/application.cpp
    window/batch_dialog.cpp
    window/edit_actions.cpp
    window/export_dialog.cpp
    window/export_form.cpp
    window/file_actions.cpp
    window/form_dialog.cpp
    window/help_actions.cpp
    window/keyboard.cpp
    window/main_window.cpp
    window/merge_dialog.cpp
    window/notice_bar.cpp
    window/placement.cpp
    window/preferences_dialog.cpp
    window/replacing.cpp
    window/samples.cpp
    window/source_pane.cpp
    window/status_bar.cpp
    window/step_actions.cpp
    window/step_extras.cpp
    window/theme.cpp
    window/toolbox.cpp
    window/variations_dialog.cpp
    window/view_actions.cpp
    window/welcome.cpp
)
set_target_properties(edgewise_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(edgewise_ui PUBLIC QT_NO_KEYWORDS)
target_link_libraries(edgewise_ui PUBLIC edgewise_core Qt6::Widgets PRIVATE Qt6::Svg)

file(GLOB_RECURSE bundled ../resources/icons/* ../resources/samples/* ../resources/*.qss)
qt_add_resources(edgewise_ui bundled PREFIX / BASE ../resources FILES ${bundled})
