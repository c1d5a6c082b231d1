add_subdirectory(sparsenorm)
find_package(nlohmann_json REQUIRED)
find_package(Eigen3 REQUIRED)
find_path(SPECTRA_INCLUDE Spectra/SymEigsSolver.h REQUIRED)
find_path(NANOFLANN_INCLUDE nanoflann.hpp REQUIRED)
pkg_check_modules(CODECS REQUIRED IMPORTED_TARGET vips libraw_r OpenEXR lcms2 libheif libjpeg libjxl libtiff-4
    exempi-2.0 libzip zlib libcurl libcrypto)
# oneDNN's CMake files would ask for OpenCL's headers, which the matrix product does not need.
find_library(ONEDNN dnnl REQUIRED)

add_library(edgewise_core STATIC
    base/background.cpp
    base/error.cpp
    base/text.cpp
    base/vectors.cpp
    image/colour_models.cpp
    image/encoding.cpp
    image/gather.cpp
    image/mixing.cpp
    image/orientation.cpp
    image/polygon.cpp
    image/primaries.cpp
    image/reduction.cpp
    image/resample.cpp
    image/runs.cpp
    image/samples.cpp
    image/spline.cpp
    image/tone_table.cpp
    image/stored_image.cpp
    image/stroke.cpp
    image/warp.cpp
    io/asset.cpp
    io/checksum.cpp
    io/file_format.cpp
    io/file_layout.cpp
    io/files.cpp
    io/photo_info.cpp
    io/picture.cpp
    io/picture_builder.cpp
    io/picture_writer.cpp
    io/profile.cpp
    io/stated_colour.cpp
    io/text_matrix.cpp
    io/transfer_curve.cpp
    io/codecs/bmp_decoder.cpp
    io/codecs/chunks.cpp
    io/codecs/exr_codec.cpp
    io/codecs/heif_boxes.cpp
    io/codecs/heif_codec.cpp
    io/codecs/jpeg_decoder.cpp
    io/codecs/jpeg_encoder.cpp
    io/codecs/jxl_decoder.cpp
    io/codecs/jxl_encoder.cpp
    io/codecs/jxl_support.cpp
    io/codecs/pfm_decoder.cpp
    io/codecs/sample_rows.cpp
    io/codecs/tiff_decoder.cpp
    io/codecs/tiff_file.cpp
    io/codecs/tiff_samples.cpp
    io/codecs/vips_codec.cpp
    io/metadata/exif.cpp
    io/metadata/exposure_time.cpp
    io/metadata/iptc.cpp
    io/metadata/jpeg_segments.cpp
    io/metadata/metadata.cpp
    io/metadata/outgoing.cpp
    io/metadata/sidecar.cpp
    io/metadata/tiff_directory.cpp
    io/metadata/xmp.cpp
    io/raw/camera_colour.cpp
    io/raw/dng.cpp
    io/raw/highlights.cpp
    io/raw/raw_decoder.cpp
    io/raw/raw_metadata.cpp
    io/raw/raw_reader.cpp
    filter/guided_enlarge.cpp
    filter/reference.cpp
    model/activations.cpp
    model/cross_attention.cpp
    model/image_encoder.cpp
    model/layers.cpp
    model/mask_decoder.cpp
    model/matrix.cpp
    model/pinned_file.cpp
    model/selection_model.cpp
    model/weights.cpp
    solve/deblur/blur_kernels.cpp
    solve/deblur/blur_search.cpp
    solve/deblur/deconvolution.cpp
    solve/deblur/deconvolution_tile.cpp
    solve/deblur/fourier.cpp
    solve/deblur/kernel_fit.cpp
    solve/deblur/light_streaks.cpp
    solve/matting/coarse_outline.cpp
    solve/matting/defocus.cpp
    solve/matting/flows.cpp
    solve/matting/matte.cpp
    solve/matting/nearest.cpp
    solve/matting/outline_matte.cpp
    solve/matting/plane_filters.cpp
    solve/matting/pull_push.cpp
    solve/matting/sparse_system.cpp
    solve/matting/strands.cpp
    solve/matting/unmixing.cpp
    solve/merge/alignment.cpp
    solve/merge/blend.cpp
    solve/merge/bracket.cpp
    solve/merge/calibration.cpp
    solve/merge/frame_light.cpp
    solve/merge/ghosts.cpp
    solve/merge/response.cpp
    solve/noise/block_shrinkage.cpp
    solve/noise/denoising.cpp
    solve/noise/detail_limits.cpp
    solve/noise/noise_profile.cpp
    solve/noise/scratches.cpp
    solve/noise/specks.cpp
    solve/noise/texture_map.cpp
    solve/objects/graph_cut.cpp
    solve/objects/object_colours.cpp
    solve/objects/object_cut.cpp
    solve/objects/outline_refinement.cpp
    solve/objects/patch_matte.cpp
    solve/poisson/membrane.cpp
    solve/poisson/seamless.cpp
    solve/propagation/barriers.cpp
    solve/propagation/cost_field.cpp
    solve/propagation/diffusion.cpp
    solve/propagation/geodesic.cpp
    solve/regions/normalized_cut.cpp
    solve/regions/region_tree.cpp
    solve/removal/fill.cpp
    solve/removal/fill_level.cpp
    solve/removal/holes.cpp
    solve/removal/patch_field.cpp
    solve/removal/spot_pieces.cpp
    solve/removal/spot_source.cpp
    solve/sky/gaps.cpp
    solve/sky/occluders.cpp
    solve/sky/rough_sky.cpp
    solve/sky/sky_matte.cpp
    solve/tone/base_layer.cpp
    solve/tone/light_meter.cpp
    solve/tone/tone_curves.cpp
    edit/border.cpp
    edit/coverage.cpp
    edit/marks.cpp
    edit/parameter.cpp
    edit/released.cpp
    edit/sampling.cpp
    edit/selection.cpp
    edit/shape_coverage.cpp
    edit/source.cpp
    edit/step.cpp
    edit/stroke_layer.cpp
    edit/value.cpp
    edit/values.cpp
    selections/quick_solver.cpp
    development/white_balance.cpp
    colorize/colour_field.cpp
    colorize/colour_sources.cpp
    colorize/diffused_colour.cpp
    colorize/fresh_paint.cpp
    colorize/mark_costs.cpp
    colorize/recolour.cpp
    colorize/shading.cpp
    colorize/toning.cpp
    composite/coarse_blend.cpp
    composite/light_match.cpp
    composite/paste_geometry.cpp
    composite/paste_layer.cpp
    composite/removal.cpp
    steps/adjust_tones.cpp
    retired/colorize1_palette.cpp
    retired/colorize1_spreading.cpp
    retired/float_grid.cpp
    document/change.cpp
    document/document.cpp
    document/edits.cpp
    document/registry.cpp
    document/transfer.cpp
    document/update.cpp
    prompting/encoded_view.cpp
    prompting/object_finder.cpp
    prompting/object_hint.cpp
    prompting/readings.cpp
    prompting/unaided.cpp
    storage/archive.cpp
    storage/json_reader.cpp
    storage/overlay_store.cpp
    storage/project.cpp
    storage/recipe.cpp
    storage/recovery.cpp
    storage/saved_edits.cpp
    storage/step_json.cpp
    storage/sync.cpp
    render/render_cache.cpp
    render/renderer.cpp
    render/selection_pictures.cpp
    render/stage.cpp
    render/stand_in.cpp
    render/step_stage.cpp
    output/batch.cpp
    output/batch_plan.cpp
    output/export.cpp
    output/export_log.cpp
    output/merging.cpp
    output/naming.cpp
    output/thumbnail.cpp
)
# Every version of each, retired ones too. Steps stand in the order of the menus.
edgewise_register(edgewise_core Step StepType core/edit/step.h
    steps/detail
    steps/adjust
    steps/curves
    steps/mixer
    steps/colorize
    steps/paste
    steps/heal
    steps/remove
    steps/denoise
    steps/despeckle
    steps/scratches
    steps/tonemap
    steps/deblur
    steps/flash
    steps/crop
    retired/colorize1
    retired/colorize2
    retired/deblur1
    retired/despeckle1
    retired/detail1
    retired/detail2
    retired/flash1
    retired/paste1
    retired/tonemap1
)
edgewise_register(edgewise_core Shape ShapeType core/edit/shape.h
    selections/polygon
    selections/brush
    selections/object
    selections/quick
    selections/picture
    selections/linear
    selections/radial
    selections/lightness
    selections/colour
    selections/matte
    selections/sky
    selections/invert
    retired/matte1
    retired/quick1
    retired/quick2
)
edgewise_register(edgewise_core Development StepType core/edit/step.h
    development/raw
    retired/raw1
)
# The released declarations are compiled in as one string.
set(released ${PROJECT_SOURCE_DIR}/resources/released_declarations.json)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${released})
file(READ ${released} released)
file(CONFIGURE OUTPUT released_declarations.cpp @ONLY CONTENT [[namespace edgewise {
extern const char* const kReleasedDeclarations = R"json(@released@)json";
}
]])
target_sources(edgewise_core PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/released_declarations.cpp)
target_link_libraries(edgewise_core PUBLIC edgewise_filter PRIVATE PkgConfig::CODECS nlohmann_json::nlohmann_json Eigen3::Eigen
    ${ONEDNN} gomp)
target_include_directories(edgewise_core SYSTEM PRIVATE ${SPECTRA_INCLUDE} ${NANOFLANN_INCLUDE})
set_source_files_properties(io/codecs/vips_codec.cpp PROPERTIES
    COMPILE_DEFINITIONS EDGEWISE_VIPS_PREFIX="${CODECS_vips_PREFIX}")
edgewise_link_opencv(edgewise_core PUBLIC core imgproc)
edgewise_compile_by_folder(edgewise_core)
