# find_package(hitsub) provides the target hitsub::hitsub.
get_filename_component(_hitsub_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)
if(NOT TARGET hitsub::hitsub)
  add_library(hitsub::hitsub SHARED IMPORTED)
  set_target_properties(hitsub::hitsub PROPERTIES
    IMPORTED_LOCATION "${_hitsub_prefix}/lib/libhitsub.so.0"
    IMPORTED_SONAME libhitsub.so.0
    INTERFACE_INCLUDE_DIRECTORIES "${_hitsub_prefix}/include")
endif()
unset(_hitsub_prefix)
