# What `cmake --install` installs, and the .deb that CPack makes of it.
include(CMakePackageConfigHelpers)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/lagcont)
if(TARGET lagcont_program)
  install(TARGETS lagcont_program)
endif()
install(TARGETS lagcont_library EXPORT lagcont)
install(EXPORT lagcont NAMESPACE lagcont:: FILE lagcontConfig.cmake DESTINATION ${package_folder})
write_basic_package_version_file(lagcontConfigVersion.cmake COMPATIBILITY AnyNewerVersion)
install(FILES ${PROJECT_BINARY_DIR}/lagcontConfigVersion.cmake DESTINATION ${package_folder})
install(DIRECTORY include/lagcont TYPE INCLUDE)
install(FILES models/model.schema.json DESTINATION ${CMAKE_INSTALL_DATADIR}/lagcont)
install(FILES README.md CONTRIBUTING.md LICENSE CITATION.cff TYPE DOC)
install(DIRECTORY docs TYPE DOC)

# The binaries hold code of these Debian packages, so their licences go along.
foreach(package libc6-dev libcli11-dev libeigen3-dev libfmt-dev libspectra-dev libsundials-dev nlohmann-json3-dev)
  install(FILES /usr/share/doc/${package}/copyright DESTINATION ${CMAKE_INSTALL_DOCDIR}/licences RENAME ${package} OPTIONAL)
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The lagcont authors")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS librsvg2-bin)
include(CPack)
