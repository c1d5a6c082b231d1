add_library(edgewise_ui STATIC
    session/autosave.cpp
    session/latest_job.cpp
    session/mailbox.cpp
    session/preferences.cpp
    session/session.cpp
    session/tasks.cpp
    preview/frame_painter.cpp
    preview/pacer.cpp
    preview/preview_worker.cpp
    preview/sketcher.cpp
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
    panels/step_page.cpp
    panels/step_panel.cpp
    panels/weight_plot.cpp
    panels/widgets.cpp
    tools/brush.cpp
    tools/carry_tool.cpp
    tools/crop_tool.cpp
    tools/gradients.cpp
    tools/heal_tool.cpp
    tools/move_tool.cpp
    tools/named_colours.cpp
    tools/options_bar.cpp
    tools/overlay.cpp
    tools/paint_tool.cpp
    tools/palette.cpp
    tools/pick_tool.cpp
    tools/ratio_box.cpp
    tools/region_picker.cpp
    tools/retouch_tool.cpp
    tools/select_bar.cpp
    tools/select_tool.cpp
    tools/selection_outline.cpp
    tools/selector.cpp
    tools/stroke_overlay.cpp
    workspace/notice_bar.cpp
    workspace/source_pane.cpp
    workspace/toolbox.cpp
    dialogs/batch_dialog.cpp
    dialogs/export_dialog.cpp
    dialogs/export_form.cpp
    dialogs/form_dialog.cpp
    dialogs/merge_dialog.cpp
    dialogs/preferences_dialog.cpp
    dialogs/replacing.cpp
    dialogs/variations_dialog.cpp
    steps/colorize_colours.cpp
    steps/step_editor.cpp
    steps/step_editors.cpp
    menus/edit_actions.cpp
    menus/file_actions.cpp
    menus/help_actions.cpp
    menus/samples.cpp
    menus/step_actions.cpp
    menus/view_actions.cpp
    window/application.cpp
    window/keyboard.cpp
    window/main_window.cpp
    window/placement.cpp
    window/status_bar.cpp
    window/theme.cpp
    window/welcome.cpp
)
# The steps that have rows or tools of their own.
edgewise_register(edgewise_ui Editor StepEditorType ui/steps/step_editor.h
    steps/adjust
    steps/colorize
    steps/crop
    steps/deblur
    steps/detail
    steps/flash
    steps/heal
    steps/paste
    steps/raw
    steps/remove
)
set_target_properties(edgewise_ui PROPERTIES AUTOMOC ON)
target_compile_definitions(edgewise_ui PUBLIC QT_NO_KEYWORDS)
target_link_libraries(edgewise_ui PUBLIC edgewise_core Qt6::Widgets PRIVATE Qt6::Svg)

file(GLOB_RECURSE bundled ../resources/icons/* ../resources/samples/* ../resources/*.qss)
qt_add_resources(edgewise_ui bundled PREFIX / BASE ../resources FILES ${bundled})
