# Highway's headers alone: see src/kernel/simd.h.
find_path(TFUN_HIGHWAY_HEADERS hwy/highway.h REQUIRED)
include_directories(SYSTEM ${TFUN_HIGHWAY_HEADERS})
# Each of these includes itself once for every target.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*_simd.cpp)
set_source_files_properties(${sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
