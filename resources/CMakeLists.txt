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
install(FILES ../LICENSE DESTINATION ${manual} RENAME copyright)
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
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS qt6-wayland)
include(CPack)
