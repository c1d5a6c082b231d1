# Installing and packaging.
include(GNUInstallDirs)
set(id org.edgewise.Edgewise)
install(TARGETS edgewise)
install(FILES desktop/${id}.desktop DESTINATION ${CMAKE_INSTALL_DATADIR}/applications)
install(FILES desktop/${id}.metainfo.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/metainfo)
install(FILES desktop/${id}.mime.xml DESTINATION ${CMAKE_INSTALL_DATADIR}/mime/packages RENAME ${id}.xml)
install(FILES icons/edgewise.svg DESTINATION ${CMAKE_INSTALL_DATADIR}/icons/hicolor/scalable/apps RENAME ${id}.svg)
install(FILES desktop/edgewise.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
set(manual ${CMAKE_INSTALL_DATADIR}/doc/edgewise)

# The program holds the samples, and code from these libraries' headers. Debian keeps each one's notice in its package.
file(READ ../LICENSE copyright)
file(READ samples/CREDITS.md credits)
string(APPEND copyright "\n\nThe program also contains the following.\n\n${credits}")
foreach(library IN ITEMS
        "CLI11|BSD 3-Clause License|https://github.com/CLIUtils/CLI11|libcli11-dev"
        "Eigen|Mozilla Public License 2.0|https://gitlab.com/libeigen/eigen|libeigen3-dev"
        "Highway|Apache License 2.0|https://github.com/google/highway|libhwy-dev"
        "Imath|BSD 3-Clause License|https://github.com/AcademySoftwareFoundation/Imath|libimath-dev"
        "JSON for Modern C++, by Niels Lohmann|MIT License|https://github.com/nlohmann/json|nlohmann-json3-dev"
        "nanoflann|BSD License|https://github.com/jlblancoc/nanoflann|libnanoflann-dev"
        "oneTBB|Apache License 2.0|https://github.com/oneapi-src/oneTBB|libtbb-dev"
        "OpenCV|Apache License 2.0|https://github.com/opencv/opencv|libopencv-core-dev"
        "Spectra|Mozilla Public License 2.0|https://github.com/yixuan/spectra|libspectra-dev")
    string(REPLACE "|" ";" library "${library}")
    list(POP_FRONT library name licence source package)
    set(notice "")
    if(EXISTS /usr/share/doc/${package}/copyright)
        file(READ /usr/share/doc/${package}/copyright notice)
    endif()
    string(APPEND copyright "\n\n# ${name}\n\n${licence}. Its source is at ${source}.\n\n${notice}")
endforeach()
file(WRITE ${PROJECT_BINARY_DIR}/copyright "${copyright}")
install(FILES ${PROJECT_BINARY_DIR}/copyright DESTINATION ${manual})
install(FILES ../README.md samples/CREDITS.md DESTINATION ${manual})
install(DIRECTORY ../docs DESTINATION ${manual})

set(CPACK_PACKAGE_NAME edgewise)
set(CPACK_PACKAGE_CONTACT "The Edgewise maintainers")
set(CPACK_PACKAGE_DESCRIPTION "Adjusts detail, colorizes from strokes, composites, tone maps and deblurs,\nwith a live preview that equals the export.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION graphics)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Qt and libheif load these as plugins, so the linker's list does not show them. Debian 12 has the last three
# inside their libraries.
set(plugins qt6-qpa-plugins fonts-inter "qt6-svg-plugins | libqt6svg6 (<< 6.6)"
    "libheif-plugin-aomenc | libheif1 (<< 1.16)" "libheif-plugin-libde265 | libheif1 (<< 1.16)")
list(JOIN plugins ", " CPACK_DEBIAN_PACKAGE_DEPENDS)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "qt6-wayland, ca-certificates")
include(CPack)
